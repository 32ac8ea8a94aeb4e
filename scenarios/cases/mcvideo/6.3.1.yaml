id: mcvideo/6.3.1
title: Emergency alert and its cancellation, client originated
spec: TS 36.579-6 6.3.1
edition: V16.2.0
service: mcvideo
purposes:
  1: The client sends an emergency alert, with its location
  2: It cancels the alert
steps:
  - {step: 1, user_action: send_emergency_alert}
  - {step: 2, purposes: [1], co_alert: {}}
  - {step: 3, user_action: cancel_emergency_alert}
  - {step: 4, purposes: [2], co_alert: {cancel: true}}
faults:
  - {fault: alert-without-location, purpose: 1, step: 2}
  - {fault: alert-without-coordinates, purpose: 1, step: 2}
  - {fault: alert-swaps-coordinates, purpose: 1, step: 2}
  - {fault: cancel-without-alert-ind, purpose: 2, step: 4}
