# Unlike V16.2.0, this edition grants by a message, prints MCPTT's names, and unsubscribes outside the dialog.
id: mcvideo/6.1.3.1-draft
title: Subscription to the conference event package
spec: TS 36.579-6 6.1.3.1
edition: a change request before V16.2.0
service: mcvideo
purposes:
  1: The client sets up a call, and shows the grant
  2: It subscribes to the conference event for ever, and answers notifications
  3: It ends the subscription with Expires 0
  4: It leaves with BYE
steps:
  - {step: 1, user_action: group_call}
  - {step: 2, purposes: [1], co_call: {}}
  - {step: 3, purposes: [1], user_check: transmission_granted}
  - {step: 4, user_action: subscribe_to_conference}
  - {step: 5-8, purposes: [2], conference_subscription: {}}
  - {step: 9-10, purposes: [2], conference_notification: {disconnected: [user_c]}}
  - {step: 11, user_action: unsubscribe_from_conference}
  - {step: 12-13, purposes: [3], conference_unsubscription: {}}
  - {step: 14, user_action: end_call}
  - {step: 15, purposes: [4], co_release: {}}
faults:
  - {fault: grant-not-shown, purpose: 1, step: 3}
  - {fault: short-subscription, purpose: 2, step: 5-8}
  - {fault: unsubscribe-keeps-expiry, purpose: 3, step: 12-13}
  - {fault: bye-to-psi, purpose: 4, step: 15}
