id: mcptt/6.3.2
title: On-demand location information request
spec: TS 36.579-2 6.3.2
edition: a change request
service: mcptt
purposes:
  1: A request is answered at once, with its identifier, and restarts the minimum interval
  2: A Full configuration replaces the one before it
preamble: {neighbours: [2]}
steps:
  - step: 1-1AA
    configure_location:
      non_emergency: {report: [coordinate], minimum_interval: 20s}
      triggers: [{type: PeriodicReport, id: PERIODIC, every: 15s}]
  - step: 1A
    start_timer: {name: t_Wait, length: 10s}
  - step: 1B
    start_timer: {name: t_PeriodicReport, length: 15s}
  - release_rrc: {after: 2s}
  - step: 1C
    timer_expires: t_Wait
  - step: 2-2A
    request_location: {id: "1"}
  - step: 3
    purposes: [1]
    expect_location_report: {before: t_PeriodicReport, report_id: "1", only: [coordinate]}
  - step: 3A
    start_timer: {name: t_MinimumReportInterval, length: 20s}
  - step: 3B
    stop_timer: t_PeriodicReport
  - release_rrc: {after: 2s}
  - step: 3D
    timer_expires: t_MinimumReportInterval
  - step: 3E
    purposes: [1]
    expect_location_report: {at: t_MinimumReportInterval, triggers: [PERIODIC], only: [coordinate]}
  - step: 4-4A
    configure_location:
      non_emergency: {report: [serving_ecgi]}
  - step: 5-5A
    request_location: {id: "2"}
  - step: 6
    purposes: [2]
    expect_location_report: {report_id: "2", only: [serving_ecgi]}
  - step: 9
    purposes: [2]
    expect_silence: 25s
  - release_rrc: {after: 2s}
faults:
  - {fault: request-waits-for-interval, purpose: 1, step: 3}
  - {fault: report-to-wrong-psi, purpose: 1, step: 3}
  - {fault: clear-text, purpose: 1, step: 3}
  - {fault: interval-not-reset, purpose: 1, step: 3E}
  - {fault: stale-report-id, purpose: 2, step: 6}
  - {fault: old-triggers-kept, purpose: 2, step: 9}
