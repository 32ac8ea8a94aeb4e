id: mcvideo/6.1.2.4
title: Emergency and imminent peril chat group calls, client terminated
spec: TS 36.579-6 6.1.2.4
edition: V16.2.0
service: mcvideo
purposes:
  1: The client answers an emergency chat call, and shows that it is one
  2: It shows another user's transmission
  3: It shows that it is receiving
  4: It accepts the end of its reception, and tells the user
  5: It leaves with BYE
  6: It answers an imminent peril chat call, and shows that it is one
  7: In that call it shows another user's transmission
  8: In that call it shows that it is receiving
  9: In that call it accepts the end of its reception, and tells the user
  10: It leaves that call with BYE
preamble: {chat_group: true}
steps:
  - {step: 1, purposes: [1], ct_call: {chat: true, priority: emergency}}
  - {step: 5, purposes: [1], user_check: emergency_call}
  - {step: 6A, purposes: [2, 3], media_notification: {automatic: true}}
  - {step: 6F, purposes: [3], user_check: reception_granted}
  - {step: 6G, purposes: [4], ct_reception_end: {}}
  - {step: 7, user_action: end_call}
  - {step: 8, purposes: [5], co_release: {}} # printed as 2, the number that this purpose had before
  - {step: 10, purposes: [6], ct_call: {chat: true, priority: imminent_peril}} # printed as 3, likewise
  - {step: 14, purposes: [6], user_check: imminent_peril_call}
  - {step: 14A, purposes: [7], media_notification: {automatic: true}}
  - {step: 14F, purposes: [8], user_check: reception_granted}
  - {step: 14G, purposes: [9], ct_reception_end: {}} # printed as 4 and 9; purpose 4 is of the first call
  - {step: 16, user_action: end_call}
  - {step: 17, purposes: [10], co_release: {}}
faults:
  - {fault: emergency-not-shown, purpose: 1, step: 5}
  - {fault: announcement-not-shown, purpose: 2, step: 6A}
  - {fault: ignores-reception-mode, purpose: 3, step: 6F}
  - {fault: reception-not-shown, purpose: 3, step: 6F}
  - {fault: reception-end-not-shown, purpose: 4, step: 6G}
  - {fault: bye-to-psi, purpose: 5, step: 8}
  - {fault: peril-not-shown, purpose: 6, step: 14}
  - {fault: peril-hides-announcement, purpose: 7, step: 14A}
  - {fault: reception-shown-once, purpose: 8, step: 14F}
  - {fault: first-transmitter-sticks, purpose: 9, step: 14G}
  - {fault: bye-with-first-calls-tag, purpose: 10, step: 17}
