id: mcvideo/6.1.1.6
title: Emergency group call, client terminated
spec: TS 36.579-6 6.1.1.6
edition: V16.2.0
service: mcvideo
purposes:
  1: The client answers an emergency call, and shows that it is one
  2: It shows another user's transmission, and receives it without asking
  3: It shows that it is receiving
  4: It ends its reception when the user asks
  5: It answers BYE
steps:
  - {step: 1, purposes: [1], ct_call: {priority: emergency}}
  - {step: 5, purposes: [1], user_check: emergency_call}
  - {step: 6, purposes: [2], media_notification: {automatic: true}}
  - {step: 11, purposes: [3], user_check: reception_granted}
  - {step: 12, user_action: end_reception}
  - {step: 13, purposes: [4], co_reception_end: {}}
  - {step: 16, purposes: [5], ct_release: {}}
faults:
  - {fault: emergency-not-shown, purpose: 1, step: 5}
  - {fault: announcement-not-shown, purpose: 2, step: 6}
  - {fault: ignores-reception-mode, purpose: 3, step: 11}
  - {fault: reception-not-shown, purpose: 3, step: 11}
  - {fault: own-ssrc-in-reception-end, purpose: 4, step: 13}
  - {fault: indicator-always-normal, purpose: 4, step: 13}
  - {fault: bye-gets-481, purpose: 5, step: 16}
