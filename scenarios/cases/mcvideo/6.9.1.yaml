id: mcvideo/6.9.1
title: Location information request
spec: TS 36.579-6 6.9.1
edition: a change request after V16.2.0
service: mcvideo
purposes:
  1: A request is answered at once, with its identifier, and restarts the minimum interval
  2: A periodic report waits for the minimum interval and names its trigger
  3: A Full configuration replaces the one before it
steps:
  - step: 1-3
    configure_location:
      non_emergency: {report: [coordinate], minimum_interval: 20s}
      triggers: [{type: PeriodicReport, id: PERIODIC, every: 15s}]
  - step: 4
    start_timer: {name: t_Wait, length: 10s}
  - step: 5
    start_timer: {name: t_PeriodicReport, length: 15s}
  - release_rrc: {after: 2s}
  - step: 6
    timer_expires: t_Wait
  - step: 7-9
    request_location: {id: "1"}
  - step: 10-11
    purposes: [1]
    expect_location_report: {before: t_PeriodicReport, report_id: "1", only: [coordinate]}
  - step: 12
    start_timer: {name: t_MinimumReportInterval, length: 20s}
  - step: 13
    stop_timer: t_PeriodicReport
  - release_rrc: {after: 2s}
  - step: 14
    timer_expires: t_MinimumReportInterval
  - step: 15-17
    purposes: [2]
    expect_location_report: {at: t_MinimumReportInterval, triggers: [PERIODIC], only: [coordinate]}
  - step: 18-19
    purposes: [3]
    configure_location:
      non_emergency: {report: [serving_ecgi]}
  - step: 20-21
    request_location: {id: "2"}
  - step: 22-23
    purposes: [1, 3]
    expect_location_report: {report_id: "2", only: [serving_ecgi]}
  - step: 24
    purposes: [3] # printed as 2, the number that this purpose had before
    expect_silence: 25s
  - release_rrc: {after: 2s}
faults:
  - {fault: request-waits-for-interval, purpose: 1, step: 10-11}
  - {fault: wrong-report-id, purpose: 1, step: 10-11}
  - {fault: reports-everything, purpose: 1, step: 10-11}
  - {fault: clear-text, purpose: 1, step: 10-11}
  - {fault: wrong-xml-key, purpose: 1, step: 10-11}
  - {fault: malformed-cseq, purpose: 1, step: 10-11}
  - {fault: stale-report-id, purpose: 1, step: 22-23}
  - {fault: interval-not-reset, purpose: 2, step: 15-17}
  - {fault: slow-timers, purpose: 2, step: 15-17}
  - {fault: no-trigger-id, purpose: 2, step: 15-17}
  - {fault: refuses-trigger-removal, purpose: 3, step: 18-19}
  - {fault: full-as-update, purpose: 1, step: 10-11}
  - {fault: old-triggers-kept, purpose: 3, step: 24}
