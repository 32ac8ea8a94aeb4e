id: mcvideo/6.1.1.9
title: Broadcast group call with a temporary group, client originated
spec: TS 36.579-6 6.1.1.9
edition: V16.2.0
service: mcvideo
purposes:
  1: The client sets up a broadcast call to a temporary group
  2: It leaves with BYE before the broadcast is complete
preamble: {temporary_group: true}
steps:
  - {step: 1, user_action: temporary_group_call}
  - step: 2
    purposes: [1]
    co_call:
      broadcast: true
      temporary_group: true
      option: b.iii
      rows: [{table: 5.5.3.2.1-2, field: broadcast-ind, is: "true", clause: TS 36.579-6 6.1.1.9.3.3-2}]
  - {step: 6, user_action: end_call}
  - {step: 7, purposes: [2], co_release: {}}
faults:
  - {fault: no-associated-group, purpose: 1, step: 2}
  - {fault: no-broadcast-ind, purpose: 1, step: 2}
  - {fault: bye-to-psi, purpose: 2, step: 7}
