id: derived/mcptt/6.1.3.1
title: Subscription to the conference event package
spec: TS 36.579-2 6.1.3.1
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client sets up a call, shows the grant, and releases the floor
  2: It subscribes to the conference event for ever, and answers notifications
  3: It ends the subscription in its dialog, with Expires 0
  4: It leaves with BYE
steps:
  - {step: 1, user_action: group_call, clause: TS 24.379 10.1.1.2.1.1}
  - {step: 2, purposes: [1], co_call: {}, clause: TS 36.579-1 5.3A.1}
  - {step: 3, purposes: [1], user_check: transmission_granted, clause: TS 24.380 6.2.4.4.2}
  - {step: 4, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 5, purposes: [1], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 6, user_action: subscribe_to_conference, clause: TS 24.379 10.1.3.2}
  - {step: 7, purposes: [2], conference_subscription: {}, clause: TS 24.379 10.1.3.2}
  - {step: 8, purposes: [2], conference_notification: {disconnected: [user_c]}, clause: TS 24.379 10.1.3.4.2}
  - {step: 9, user_action: unsubscribe_from_conference, clause: TS 24.379 10.1.3.2}
  - {step: 10, purposes: [3], conference_unsubscription: {}, clause: TS 24.379 10.1.3.4.4}
  - {step: 11, user_action: end_call, clause: TS 24.379 6.2.4.1}
  - {step: 12, purposes: [4], co_release: {}, clause: TS 36.579-1 5.3.10}
faults:
  - {fault: grant-not-shown, purpose: 1, step: 3}
  - {fault: short-subscription, purpose: 2, step: 7}
  - {fault: unsubscribes-outside-dialog, purpose: 3, step: 10}
  - {fault: unsubscribe-keeps-expiry, purpose: 3, step: 10}
  - {fault: bye-to-psi, purpose: 4, step: 12}
