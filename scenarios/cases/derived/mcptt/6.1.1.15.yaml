id: derived/mcptt/6.1.1.15
title: Emergency alert and its cancellation, client originated
spec: TS 36.579-2 6.1.1.15
edition: TS 24.379 V16.13.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client sends an emergency alert, with its location
  2: It cancels the alert
steps:
  - {step: 1, clause: TS 24.379 12.1.1.1, user_action: send_emergency_alert}
  - {step: 2, clause: TS 36.579-1 5.3.30, purposes: [1], co_alert: {}}
  - {step: 3, clause: TS 24.379 12.1.1.2, user_action: cancel_emergency_alert}
  - {step: 4, clause: TS 36.579-1 5.3.30, purposes: [2], co_alert: {cancel: true}}
faults:
  - {fault: alert-without-location, purpose: 1, step: 2}
  - {fault: alert-without-coordinates, purpose: 1, step: 2}
  - {fault: alert-swaps-coordinates, purpose: 1, step: 2}
  - {fault: cancel-without-alert-ind, purpose: 2, step: 4}
