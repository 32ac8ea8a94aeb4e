id: mcvideo/6.2.2
title: Private call with transmission control, upgraded and cancelled, client terminated
spec: TS 36.579-6 6.2.2
edition: V16.2.0
service: mcvideo
purposes:
  1: The client answers a private call with automatic commencement
  2: It respects reception control
  3: It accepts an upgrade to emergency
  4: It respects reception control in the emergency call
  5: It accepts the cancellation of the emergency
  6: It ends its reception, and then the call with BYE
steps:
  - {step: 1, purposes: [1], ct_call: {private: call}}
  - {step: 5, purposes: [1, 2], media_notification: {}} # printed as 1; its messages are those of purpose 2
  - {step: 6A, purposes: [2], ct_reception_end: {}}
  - {step: 7, purposes: [3], ct_modify: {priority: emergency}}
  - {step: 11, purposes: [4], media_notification: {automatic: true}}
  - {step: 13a1, purposes: [3], only_if: [pc_MCX_DisplayInfoEmergencyCall], user_check: emergency_call}
  - {step: 13A, purposes: [2], ct_reception_end: {}}
  - {step: 14, purposes: [5], ct_modify: {priority: normal}}
  - {step: 18, purposes: [4, 5], media_notification: {}} # printed as 4; reception after the emergency is purpose 5
  - {step: 20a1, purposes: [5], only_if: [pc_MCX_DisplayInfoEmergencyCall], user_check: normal_call}
  - {step: 22, user_action: end_call}
  - {step: 22A, purposes: [6], co_reception_end: {}}
  - {step: 23, purposes: [6], co_release: {}}
faults:
  - {fault: no-timer-in-answer, purpose: 1, step: 1}
  - {fault: own-ssrc-in-receive-request, purpose: 2, step: 5}
  - {fault: emergency-not-shown, purpose: 3, step: 13a1}
  - {fault: drops-emergency-notification, purpose: 4, step: 11}
  - {fault: refuses-emergency-cancel, purpose: 5, step: 14}
  - {fault: downgrade-not-shown, purpose: 5, step: 20a1}
  - {fault: own-ssrc-in-reception-end, purpose: 6, step: 22A}
