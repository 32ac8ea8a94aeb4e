# Unlike V16.2.0, this edition prints broadcast-ind as "True", so that passes too.
id: mcvideo/6.1.1.9-draft
title: Broadcast group call with a temporary group, client originated
spec: TS 36.579-6 6.1.1.9
edition: a change request before V16.2.0
service: mcvideo
purposes:
  1: The client sets up a broadcast call to a temporary group
  2: It leaves with BYE before the broadcast is complete
preamble: {temporary_group: true}
steps:
  - {step: 1, user_action: temporary_group_call}
  - {step: 2, purposes: [1], co_call: {broadcast: true, temporary_group: true, option: b.iii}}
  - {step: 6, user_action: end_call}
  - {step: 7, purposes: [2], co_release: {}}
faults:
  - {fault: no-associated-group, purpose: 1, step: 2}
  - {fault: bye-to-psi, purpose: 2, step: 7}
