id: mcvideo/6.1.1.2
title: Pre-arranged group call, upgraded and cancelled, client terminated
spec: TS 36.579-6 6.1.1.2
edition: V16.2.0
service: mcvideo
purposes:
  1: The client answers a call with automatic commencement
  2: It shows another user's transmission
  3: It asks to receive, shows that it does, and respects reception control
  4: It accepts an upgrade to emergency
  5: It accepts the cancellation of the emergency
  6: It accepts an upgrade to imminent peril
  7: It accepts the cancellation of the imminent peril
  8: It ends its reception when the user asks
  9: It answers BYE
steps:
  - {step: 1, purposes: [1], ct_call: {}}
  - {step: 5, purposes: [2, 3], media_notification: {}} # printed as 2; the request in it is purpose 3, as at step 23
  - {step: 9, purposes: [3], user_check: reception_granted}
  - {step: 9A, purposes: [3], ct_reception_end: {}}
  - {step: 10, purposes: [4], ct_modify: {priority: emergency}}
  - {step: 14, purposes: [2, 3], media_notification: {automatic: true}}
  - {step: 18, purposes: [3], user_check: reception_granted}
  - {step: 18A, purposes: [3], ct_reception_end: {}}
  - {step: 19, purposes: [5], ct_modify: {priority: normal, cancel_alert: true}}
  - {step: 23, purposes: [2, 3], media_notification: {}}
  - {step: 27, purposes: [3], user_check: reception_granted} # printed as 2
  - {step: 27A, purposes: [3], ct_reception_end: {}}
  - {step: 28, purposes: [6], ct_modify: {priority: imminent_peril}}
  - {step: 32, purposes: [2, 3], media_notification: {automatic: true}}
  - {step: 36, purposes: [3], user_check: reception_granted}
  - {step: 36A, purposes: [3], ct_reception_end: {}}
  - {step: 37, purposes: [7], ct_modify: {priority: normal}}
  - {step: 41, purposes: [2, 3], media_notification: {}}
  - {step: 45, purposes: [3], user_check: reception_granted}
  - {step: 46, user_action: end_reception}
  - {step: 47, purposes: [8], co_reception_end: {}}
  - {step: 50, purposes: [9], ct_release: {}}
faults:
  - {fault: no-timer-in-answer, purpose: 1, step: 1}
  - {fault: answers-own-packetization, purpose: 1, step: 1}
  - {fault: announcement-not-shown, purpose: 2, step: 5}
  - {fault: own-ssrc-in-receive-request, purpose: 3, step: 5}
  - {fault: ignores-reception-mode, purpose: 3, step: 18}
  - {fault: sdp-version-stuck, purpose: 4, step: 10}
  - {fault: refuses-emergency-cancel, purpose: 5, step: 19}
  - {fault: refuses-imminent-peril, purpose: 6, step: 28}
  - {fault: refuses-peril-cancel, purpose: 7, step: 37}
  - {fault: own-ssrc-in-reception-end, purpose: 8, step: 47}
  - {fault: bye-gets-481, purpose: 9, step: 50}
