id: mcptt/6.3.2-update
title: On-demand location information request, with an Update
spec: TS 36.579-2 6.3.2
edition: an earlier change request
service: mcptt
purposes:
  1: A request is answered with its identifier and the non-emergency items, which an Update leaves in force
preamble: {neighbours: [2]} # the tables want a NeighbouringEcgi
steps:
  - step: 1
    configure_location: {without: [info, emergency]}
  - step: 2
    request_location: {id: "1", without: [info]}
  - step: 3
    purposes: [1]
    expect_location_report:
      report_id: "1"
      only: &items [serving_ecgi, neighbouring_ecgi, mbms_sa_id, mbsfn_area, coordinate]
  - step: 4
    configure_location:
      scope: Update
      emergency: {report: [serving_ecgi], minimum_interval: 5s}
      without: [info, non_emergency]
  - step: 5
    request_location: {id: "2", without: [info]}
  - step: 6
    purposes: [1]
    expect_location_report: {report_id: "2", only: *items}
  - release_rrc:
faults:
  - {fault: wrong-report-id, purpose: 1, step: 3}
  - {fault: always-emergency, purpose: 1, step: 3}
  - {fault: no-accept-contact, purpose: 1, step: 3}
  - {fault: update-as-full, purpose: 1, step: 6}
