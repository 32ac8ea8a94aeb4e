# The way is straight, so that its length and the distance from its start are the same.
# Each stop is 60 m or more from a trigger, which leaves room for the error of a fix.
id: extra/travelled-distance
title: Reports on travelled distance
spec: TS 24.281 18.3.4 and F.3.3
edition: V16.9.0
service: mcvideo
purposes:
  1: Nothing is reported short of the distance
  2: The distance is reported, though it was covered in two parts
  3: The distance counts anew from a report
steps:
  - step: 1
    configure_location:
      non_emergency: {report: &items [coordinate], minimum_interval: 2s}
      triggers: [{type: TravelledDistance, id: FAR, metres: 200}]
  - step: 1A # a fix that came only after the start would look like a missed trigger
    request_location: {id: "1"}
  - step: 1B
    expect_location_report: {report_id: "1", only: *items}
  - step: 2
    travel: {east: 130, speed: 5}
  - step: 3
    purposes: [1]
    expect_silence: 35s
  - step: 4
    travel: {east: 330, speed: 5}
  - step: 5
    purposes: [2]
    expect_location_report: {within: 28s, triggers: [FAR], only: *items}
  - step: 6
    purposes: [3]
    expect_silence: 35s
  - step: 7
    travel: {east: 530, speed: 5}
  - step: 8
    purposes: [3]
    expect_location_report: {within: 42s, triggers: [FAR], only: *items}
  - release_rrc: {after: 2s}
faults:
  - {fault: distance-in-feet, purpose: 1, step: 3}
  - {fault: distance-between-fixes, purpose: 2, step: 5}
  - {fault: stale-position, purpose: 2, step: 5}
  - {fault: distance-not-reset, purpose: 3, step: 6}
