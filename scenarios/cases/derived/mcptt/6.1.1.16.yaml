id: derived/mcptt/6.1.1.16
title: Emergency alert and its cancellation, client terminated
spec: TS 36.579-2 6.1.1.16
edition: TS 24.379 V16.13.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client accepts another user's emergency alert, and shows it
  2: It accepts the cancellation, and shows that
# The client only "should" show them, so those steps hold for one that declares it.
steps:
  - {step: 1, clause: TS 36.579-1 5.3.33, purposes: [1], ct_alert: {}}
  - step: 2
    clause: TS 24.379 12.1.1.3
    purposes: [1]
    only_if: [pc_MCX_DisplayInfoEmergencyAlert]
    user_check: emergency_alert
  - {step: 3, clause: TS 36.579-1 5.3.33, purposes: [2], ct_alert: {cancel: true}}
  - step: 4
    clause: TS 24.379 12.1.1.3
    purposes: [2]
    only_if: [pc_MCX_DisplayInfoEmergencyAlert]
    user_check: emergency_alert_cancelled
faults:
  - {fault: refuses-alerts, purpose: 1, step: 1}
  - {fault: alert-not-shown, purpose: 1, step: 2}
  - {fault: refuses-alert-cancellation, purpose: 2, step: 3}
  - {fault: alert-cancellation-not-shown, purpose: 2, step: 4}
