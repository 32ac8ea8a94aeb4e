# The area is a triangle. The way east is inside its bounding box from 20 m on,
# and inside the triangle from 140 m to 260 m. Each stop is 40 m or more from an edge.
id: extra/area
title: Reports on entering and leaving a geographical area
spec: TS 24.281 18.3.4 and F.3.3
edition: V16.9.0
service: mcvideo
purposes:
  1: Nothing is reported outside the area
  2: Entering the area is reported, once
  3: Leaving the area is reported, once
steps:
  - step: 1
    configure_location:
      non_emergency: {report: &items [coordinate], minimum_interval: 2s}
      triggers:
        - type: EnterSpecificAreaType
          id: IN
          area: &triangle
            corners: [{east: 20, north: 200}, {east: 260, north: 200}, {east: 260, north: -200}]
        - {type: ExitSpecificAreaType, id: OUT, area: *triangle}
  - step: 1A # a fix that came only after the start would look like a missed trigger
    request_location: {id: "1"}
  - step: 1B
    expect_location_report: {report_id: "1", only: *items}
  - step: 2
    travel: {east: 80, speed: 5}
  - step: 3
    purposes: [1]
    expect_silence: 25s
  - step: 4
    travel: {east: 200, speed: 5}
  - step: 5
    purposes: [2]
    expect_location_report: {within: 30s, triggers: [IN], only: *items}
  - step: 6
    purposes: [2]
    expect_silence: 25s
  - step: 7
    travel: {east: 320, speed: 5}
  - step: 8
    purposes: [3]
    expect_location_report: {within: 30s, triggers: [OUT], only: *items}
  - step: 9
    purposes: [3]
    expect_silence: 20s
faults:
  - {fault: bounding-box, purpose: 1, step: 3}
  - {fault: enter-and-exit-swapped, purpose: 2, step: 5}
  - {fault: fires-while-inside, purpose: 2, step: 6}
  - {fault: exit-missed, purpose: 3, step: 8}
