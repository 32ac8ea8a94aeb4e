# TS 24.281 does not say when the first period of the emergency state begins, so only the second is timed.
id: extra/emergency-configuration
title: The emergency part of a location configuration
spec: TS 24.281 18.3.4 and F.3.3
edition: V16.9.0
service: mcvideo
purposes:
  1: The emergency triggers do not fire outside the emergency state
  2: In the emergency state they fire, and the report is an emergency report with the emergency items
  3: The emergency minimum interval applies
  4: After the emergency state the non-emergency configuration applies again
steps:
  - step: 1
    configure_location:
      non_emergency: {report: [serving_ecgi], minimum_interval: 40s}
      emergency: {report: &items [serving_ecgi, coordinate], minimum_interval: 5s}
      emergency_triggers: [{type: PeriodicReport, id: HELP, every: 30s}]
  - step: 2
    purposes: [1]
    expect_silence: 45s
  - step: 3
    user_action: enter_emergency
  - allow_emergency_alert: 5s
  - step: 4
    purposes: [2]
    expect_location_report: {within: 35s, emergency: true, triggers: [HELP], only: *items}
  - step: 5
    start_timer: {name: t_PeriodicReport, length: 30s}
  - step: 6
    purposes: [3]
    expect_location_report: {at: t_PeriodicReport, emergency: true, triggers: [HELP], only: *items}
  - step: 7
    user_action: leave_emergency
  - allow_emergency_alert: 5s
  - step: 8
    purposes: [4]
    expect_silence: 35s
  - step: 9
    request_location: {id: "1"}
  - step: 10
    purposes: [4]
    expect_location_report: {report_id: "1", only: [serving_ecgi]}
  - release_rrc: {after: 2s}
faults:
  - {fault: emergency-triggers-always, purpose: 1, step: 2}
  - {fault: emergency-triggers-ignored, purpose: 2, step: 4}
  - {fault: emergency-items-ignored, purpose: 2, step: 4}
  - {fault: emergency-interval-ignored, purpose: 3, step: 6}
  - {fault: emergency-triggers-stay, purpose: 4, step: 8}
  - {fault: always-emergency, purpose: 4, step: 10}
