id: extra/tracking-area-change
title: Reports on a change of tracking area
spec: TS 24.281 18.3.4 and F.3.3
edition: V16.9.0
service: mcvideo
purposes:
  1: A cell change inside a tracking area is not reported
  2: Leaving a tracking area is reported
  3: Entering a tracking area is reported, once
  4: A cell of another PLMN is in another tracking area, whatever its code
steps:
  - step: 1
    cell2_tracking_area: {same_as_cell1: true}
  - step: 2
    configure_location:
      non_emergency: {report: &items [serving_ecgi], minimum_interval: 2s}
      triggers:
        - {type: AnyTrackingAreaChange, id: ANY}
        - {type: EnterSpecificTrackingArea, id: ENTER, cell: 1}
        - {type: ExitSpecificTrackingArea, id: EXIT, cell: 1}
  - step: 3
    change_cells: {serving: 2}
  - step: 4
    purposes: [1]
    expect_silence: 10s
  - step: 5
    change_cells: {serving: 1}
  - step: 6
    purposes: [1]
    expect_silence: 10s
  - step: 7
    cell2_tracking_area: {same_as_cell1: false}
  - step: 8
    change_cells: {serving: 2}
  - step: 9
    purposes: [2]
    expect_location_report: {triggers: [ANY, EXIT], only: *items}
  - step: 10
    change_cells: {serving: 1}
  - step: 11
    purposes: [3]
    expect_location_report: {triggers: [ANY, ENTER], only: *items}
  - step: 12
    purposes: [3]
    expect_silence: 10s
  - step: 13
    change_cells: {serving: 4}
  - step: 14
    purposes: [4]
    expect_location_report: {triggers: [ANY, EXIT], only: *items}
  - release_rrc: {after: 2s}
faults:
  - {fault: cell-change-as-tracking-area, purpose: 1, step: 4}
  - {fault: tracking-area-by-plmn, purpose: 2, step: 9}
  - {fault: enter-and-exit-swapped, purpose: 2, step: 9}
  - {fault: enter-missed, purpose: 3, step: 11}
  - {fault: tracking-area-by-tac, purpose: 4, step: 14}
