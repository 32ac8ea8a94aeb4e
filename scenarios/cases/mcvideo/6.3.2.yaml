id: mcvideo/6.3.2
title: Emergency alert and its cancellation, client terminated
spec: TS 36.579-6 6.3.2
edition: V16.2.0
service: mcvideo
purposes:
  1: The client accepts another user's emergency alert, and its cancellation
steps:
  - {step: 1, purposes: [1], ct_alert: {}}
  - {step: 1Aa1, purposes: [1], only_if: [pc_MCX_DisplayInfoEmergencyAlert], user_check: emergency_alert}
  - {step: 2, purposes: [1], ct_alert: {cancel: true}}
  # The table gives this step purpose 2, which the case lacks. Only the line above the step makes it conditional.
  - {step: 3a1, purposes: [1], only_if: [pc_MCX_DisplayInfoEmergencyAlert], user_check: emergency_alert_cancelled}
faults:
  - {fault: refuses-alerts, purpose: 1, step: 1}
  - {fault: alert-not-shown, purpose: 1, step: 1Aa1}
  - {fault: refuses-alert-cancellation, purpose: 1, step: 2}
  - {fault: alert-cancellation-not-shown, purpose: 1, step: 3a1}
