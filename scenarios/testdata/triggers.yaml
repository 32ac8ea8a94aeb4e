# What TS 24.281 18.3 asks of a client beyond the 3GPP cases. It needs Cell 2 in a tracking area of its own.
id: test/triggers
title: The other triggers, and the emergency state
service: mcvideo
purposes: {1: Signalling, 2: Areas, 3: Cells and tracking areas, 4: Update, 5: Emergency}
steps:
  - configure_location:
      non_emergency: {report: [coordinate], minimum_interval: 1s}
      triggers:
        - {type: LocationConfigurationReceived, id: CONFIGURED}
        - {type: ExitSpecificAreaType, id: OUT, area: {around: 1, radius: 30}}
        - type: EnterSpecificAreaType
          id: IN
          area:
            polygon:
              - {latitude: 35.7440, longitude: 139.6968}
              - {latitude: 35.7443, longitude: 139.6968}
              - {latitude: 35.7442, longitude: 139.6975}
  - {purposes: [1], expect_location_report: {triggers: [CONFIGURED], only: [coordinate]}}
  - move: {to: 7}
  - {purposes: [2], expect_location_report: {within: 4s, triggers: [OUT], only: [coordinate]}}
  - {purposes: [2], expect_location_report: {within: 8s, triggers: [IN], only: [coordinate]}}
  - {purposes: [2], expect_silence: 30s}

  - configure_location:
      non_emergency: {report: [serving_ecgi], minimum_interval: 1s}
      triggers:
        - {type: AnyTrackingAreaChange, id: TA}
        - {type: EnterSpecificCell, id: AT 2, cell: 2}
        - {type: ExitSpecificPlmn, id: ABROAD, cell: 1}
  - change_cells: {serving: 2}
  - {purposes: [3], expect_location_report: {triggers: [TA, AT 2], only: [serving_ecgi]}}
  - configure_location:
      scope: Update
      non_emergency: {report: [coordinate], minimum_interval: 1s}
      triggers: [{type: ExitSpecificCell, id: LEFT 2, cell: 2}]
  - change_cells: {serving: 4}
  - {purposes: [4], expect_location_report: {triggers: [TA, ABROAD, LEFT 2], only: [serving_ecgi, coordinate]}}

  - configure_location:
      emergency: {report: [coordinate]}
      emergency_triggers: [{type: PeriodicReport, id: HELP, every: 7s}]
  - {purposes: [5], expect_silence: 30s}
  - user_action: enter_emergency
  - start_timer: {name: period, length: 7s}
  - {purposes: [5], user_check: emergency}
  - {purposes: [5], expect_location_report: {at: period, emergency: true, triggers: [HELP], only: [coordinate]}}
