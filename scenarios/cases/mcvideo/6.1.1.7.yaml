id: mcvideo/6.1.1.7
title: Broadcast group call, client originated
spec: TS 36.579-6 6.1.1.7
edition: V16.2.0
service: mcvideo
purposes:
  1: The client sets up a broadcast call
  2: It shows the grant, and respects transmission control
  3: It ends its transmission and leaves with BYE
steps:
  - {step: 1, user_action: broadcast_group_call}
  - {step: 2, purposes: [1, 2], co_call: {broadcast: true}}
  - {step: 8, purposes: [2], user_check: transmission_granted}
  - {step: 9, user_action: end_transmission}
  - {step: 10, purposes: [3], co_transmission_end: {}}
  - {step: 12A, user_ends_call: {}}
  - {step: 13, purposes: [3], co_release: {}}
faults:
  - {fault: no-broadcast-ind, purpose: 1, step: 2}
  - {fault: grant-not-shown, purpose: 2, step: 8}
  - {fault: end-without-user-id, purpose: 3, step: 10}
