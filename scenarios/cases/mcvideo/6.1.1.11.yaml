id: mcvideo/6.1.1.11
title: Imminent peril group call, client terminated
spec: TS 36.579-6 6.1.1.11
edition: V16.2.0
service: mcvideo
purposes:
  1: The client answers an imminent peril call once the user has
  2: It shows another user's transmission
  3: It ends its reception when the user asks
  4: It leaves with BYE
steps:
  - {step: 1, purposes: [1], ct_call: {priority: imminent_peril, manual: true}}
  - {step: 6, purposes: [2], media_notification: {automatic: true}}
  - {step: 11, user_action: end_reception}
  - {step: 12, purposes: [3], co_reception_end: {}}
  - {step: 14, user_action: end_call}
  - {step: 15, purposes: [4], co_release: {}}
faults:
  - {fault: refuses-imminent-peril, purpose: 1, step: 1}
  - {fault: announcement-not-shown, purpose: 2, step: 6}
  - {fault: peril-with-emergency-bit, purpose: 3, step: 12}
  - {fault: own-ssrc-in-reception-end, purpose: 3, step: 12}
  - {fault: bye-route-reversed, purpose: 4, step: 15}
