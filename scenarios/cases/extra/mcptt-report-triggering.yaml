id: extra/mcptt-report-triggering
title: Report triggering for MCPTT
spec: TS 24.379 13.3, with the steps of TS 36.579-6 6.9.2
edition: TS 24.379 V16.13.0
service: mcptt
purposes:
  1: A cell change is reported when the minimum interval has ended
  2: A PLMN change is reported
  3: The periodic report comes one period after the last report
steps:
  - step: 1
    reset_utc_and_location:
  - step: 2-4
    configure_location:
      non_emergency: {report: &items [serving_ecgi, neighbouring_ecgi, coordinate], minimum_interval: 25s}
      emergency: {report: *items, minimum_interval: 30s}
      triggers: [{type: AnyCellChange, id: CELLCHANGE}]
  - step: 5
    start_timer: {name: t_MinimumReportInterval, length: 25s}
  - release_rrc:
  - step: 6
    move: {to: 7}
  - step: 7
    wait: 10s
  - step: 8
    change_cells: {serving: 2, neighbours: [1]}
  - step: 9
    timer_expires: t_MinimumReportInterval
  - step: 10-12
    purposes: [1]
    expect_location_report: {at: t_MinimumReportInterval, triggers: [CELLCHANGE], only: *items}
  - step: 13-14
    configure_location:
      non_emergency: {report: *items}
      emergency: {report: *items, minimum_interval: 70s}
      triggers:
        - {type: AnyPlmnChange, id: ANY PLMN}
        - {type: PeriodicReport, id: PERIODIC, every: 60s}
  - step: 15
    start_timer: {name: t_PeriodicReport, length: 60s}
  - release_rrc:
  - step: 16
    move: {to: 8}
  - step: 17
    wait: 10s
  - step: 18
    change_cells: {serving: 4}
  - step: 19-21
    purposes: [2]
    expect_location_report: {before: t_PeriodicReport, triggers: [ANY PLMN], only: [serving_ecgi, coordinate]}
  - step: 22
    stop_timer: t_PeriodicReport
  - step: 23
    start_timer: {name: t_PeriodicReport, length: 60s}
  - release_rrc:
  - step: 24
    timer_expires: t_PeriodicReport
  - step: 25
    purposes: [3]
    expect_location_report: {at: t_PeriodicReport, triggers: [PERIODIC], only: [serving_ecgi, coordinate]}
  - release_rrc: {after: 2s}
faults:
  - {fault: interval-ignored, purpose: 1, step: 10-12}
  - {fault: slow-timers, purpose: 1, step: 10-12}
  - {fault: stale-cell, purpose: 1, step: 10-12}
  - {fault: stale-position, purpose: 1, step: 10-12}
  - {fault: plmn-change-missed, purpose: 2, step: 19-21}
  - {fault: stale-neighbours, purpose: 2, step: 19-21}
  - {fault: old-triggers-kept, purpose: 2, step: 19-21}
  - {fault: triggers-not-reset, purpose: 3, step: 25}
  - {fault: period-starts-after-interval, purpose: 3, step: 25}
