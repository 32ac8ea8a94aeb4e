id: extra/specific-cells
title: Reports on a configuration, and on entering and leaving a named cell and PLMN
spec: TS 24.281 18.3.2, 18.3.4 and F.3.3
edition: V16.9.0
service: mcvideo
purposes:
  1: A configuration that asks for it is answered with a report
  2: Entering a named cell is reported
  3: An Update adds triggers and items, and leaving a named cell and PLMN is reported
steps:
  - step: 1
    configure_location:
      non_emergency: {report: [serving_ecgi], minimum_interval: 2s}
      triggers: [{type: LocationConfigurationReceived, id: CONFIGURED}]
  - step: 2
    purposes: [1]
    expect_location_report: {triggers: [CONFIGURED], only: [serving_ecgi]}
  - step: 3
    configure_location:
      non_emergency: {report: [serving_ecgi], minimum_interval: 2s}
      triggers:
        - {type: EnterSpecificCell, id: AT 2, cell: 2}
        - {type: ExitSpecificPlmn, id: ABROAD, cell: 1}
  - step: 4
    change_cells: {serving: 2}
  - step: 5
    purposes: [2]
    expect_location_report: {triggers: [AT 2], only: [serving_ecgi]}
  - step: 6
    configure_location:
      scope: Update
      non_emergency: {report: [coordinate], minimum_interval: 2s}
      triggers: [{type: ExitSpecificCell, id: LEFT 2, cell: 2}]
  - step: 7
    change_cells: {serving: 4}
  - step: 8
    purposes: [3]
    expect_location_report: {triggers: [ABROAD, LEFT 2], only: [serving_ecgi, coordinate]}
  - release_rrc: {after: 2s}
faults:
  - {fault: configuration-not-signalled, purpose: 1, step: 2}
  - {fault: enter-missed, purpose: 2, step: 5}
  - {fault: update-as-full, purpose: 3, step: 8}
  - {fault: exit-missed, purpose: 3, step: 8}
