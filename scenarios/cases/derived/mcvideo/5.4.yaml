id: derived/mcvideo/5.4
title: Subscription to the service settings, its renewal and its end
spec: TS 36.579-6 5.4
edition: TS 24.281 V16.9.0, TS 36.579-1 V16.2.0
service: mcvideo
purposes:
  1: The client subscribes to its service settings, and answers the notification
  2: It renews the subscription, and answers the notification
  3: It ends the subscription, and answers the notification
steps:
  - {step: 1, clause: TS 24.281 7.2.4, user_action: subscribe_to_settings}
  - {step: 2, clause: TS 36.579-1 5.3.29, purposes: [1], settings_subscription: {}}
  - {step: 3, clause: TS 24.281 7.2.4, user_action: resubscribe_to_settings}
  - {step: 4, clause: TS 36.579-1 5.3.29, purposes: [2], settings_resubscription: {}}
  - {step: 5, clause: TS 24.281 7.2.4, user_action: unsubscribe_from_settings}
  - {step: 6, clause: TS 36.579-1 5.3.29, purposes: [3], settings_unsubscription: {}}
faults:
  - {fault: settings-accepts-pidf, purpose: 1, step: 2}
  - {fault: short-subscription, purpose: 1, step: 2}
  - {fault: refresh-without-accept, purpose: 2, step: 4}
  - {fault: unsubscribe-keeps-expiry, purpose: 3, step: 6}
  - {fault: refuses-last-notify, purpose: 3, step: 6}
