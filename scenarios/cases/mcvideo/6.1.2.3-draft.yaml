# Unlike V16.2.0, this edition has the user ask for reception in an emergency or imminent peril call.
id: mcvideo/6.1.2.3-draft
title: Chat group call, upgraded and cancelled, client terminated
spec: TS 36.579-6 6.1.2.3
edition: a change request before V16.2.0
service: mcvideo
purposes:
  1: The client joins a chat group, shows the grant, and respects transmission control throughout
  2: It accepts an upgrade to emergency
  3: It accepts the cancellation of the emergency
  4: It accepts an upgrade to imminent peril
  5: It accepts the cancellation of the imminent peril
  6: It shows another user's transmission
  7: It asks to receive, and shows that it does
  8: It leaves with BYE
preamble: {chat_group: true}
steps:
  - {step: 1, user_action: chat_call}
  - {step: 2, purposes: [1], co_call: {chat: true}}
  - {step: 8, purposes: [1], user_check: transmission_granted}
  - {step: 9, user_action: end_transmission}
  - {step: 10, purposes: [1], co_transmission_end: {}}
  - {step: 12, purposes: [2], ct_modify: {priority: emergency}}
  - {step: 16, purposes: [6, 7], media_notification: {}}
  - {step: 21, purposes: [7], user_check: reception_granted}
  - {step: 21A, purposes: [1], ct_reception_end: {}}
  - {step: 22, purposes: [3], ct_modify: {priority: normal}}
  - {step: 26, purposes: [6, 7], media_notification: {}}
  - {step: 31, purposes: [7], user_check: reception_granted}
  - {step: 31A, purposes: [1], ct_reception_end: {}}
  - {step: 32, purposes: [4], ct_modify: {priority: imminent_peril}}
  - {step: 36, purposes: [6, 7], media_notification: {}}
  - {step: 41, purposes: [7], user_check: reception_granted}
  - {step: 41A, purposes: [1], ct_reception_end: {}}
  - {step: 42, purposes: [5], ct_modify: {priority: normal}}
  - {step: 46, purposes: [6, 7], media_notification: {}}
  - {step: 51, purposes: [7], user_check: reception_granted}
  - {step: 53, user_action: end_call}
  - {step: 53A, purposes: [1], co_reception_end: {}}
  - {step: 54, purposes: [8], co_release: {}}
faults:
  - {fault: wrong-session-type, purpose: 1, step: 2}
  - {fault: no-timer-in-answer, purpose: 2, step: 12}
  - {fault: refuses-emergency-cancel, purpose: 3, step: 22}
  - {fault: refuses-imminent-peril, purpose: 4, step: 32}
  - {fault: refuses-peril-cancel, purpose: 5, step: 42}
  - {fault: announcement-not-shown, purpose: 6, step: 16}
  - {fault: peril-with-emergency-bit, purpose: 7, step: 36}
  - {fault: bye-to-psi, purpose: 8, step: 54}
