id: mcvideo/6.1.1.13
title: Reception control state transitions, client terminated
spec: TS 36.579-6 6.1.1.13
edition: V16.2.0
service: mcvideo
purposes:
  1: The client answers a call with automatic commencement
  2: It shows another user's transmission, asks to receive it, and respects reception control
  3: It ends a reception that is overridden, and tells the user
  4: It shows that another user's transmission has ended
  5: It ends its reception
  6: It answers BYE
steps:
  - {step: 1, purposes: [1], ct_call: {}}
  - {step: 5, purposes: [2], media_notification: {}} # printed with no purpose; it is the same as step 22
  - {step: 9, purposes: [2], user_check: reception_granted}
  - {step: 10, send_control: media_reception_override_notification}
  - {step: 11-12, purposes: [3], co_reception_end: {without_idle: true}}
  - {step: 10A, purposes: [3], user_check: reception_overridden} # asked after step 12, since the client's timer does not wait for a person
  - {step: 12A, send_control: transmission_end_notify}
  - {step: 13, purposes: [4], user_check: transmission_ended_by_other}
  - {step: 14, purposes: [2], media_notification: {ack: true}}
  - {step: 18, purposes: [2], user_check: reception_granted}
  - {step: 20, purposes: [5], ct_reception_end: {}}
  - {step: 22, purposes: [2], media_notification: {}}
  - {step: 25A, user_action: end_reception}
  - {step: 26, purposes: [5], co_reception_end: {}}
  - {step: 28, purposes: [6], ct_release: {}}
faults:
  - {fault: no-timer-in-answer, purpose: 1, step: 1}
  - {fault: acks-only-transmission, purpose: 2, step: 14}
  - {fault: override-ignored, purpose: 3, step: 11-12}
  - {fault: end-notify-not-shown, purpose: 4, step: 13}
  - {fault: first-transmitter-sticks, purpose: 5, step: 20}
  - {fault: bye-gets-481, purpose: 6, step: 28}
