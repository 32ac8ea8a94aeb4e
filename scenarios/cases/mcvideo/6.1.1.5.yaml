id: mcvideo/6.1.1.5
title: Emergency group call, client originated
spec: TS 36.579-6 6.1.1.5
edition: V16.2.0
service: mcvideo
purposes:
  1: The client sets up an emergency call, and shows the grant
  2: It respects transmission control
  3: It ends its transmission and leaves with BYE
steps:
  - {step: 1, user_action: emergency_group_call}
  - {step: 2, purposes: [1, 2], co_call: {priority: emergency}}
  - {step: 8, purposes: [1], user_check: transmission_granted}
  - {step: 9, user_action: end_call}
  - {step: 10, purposes: [3], co_transmission_end: {}}
  - {step: 14, purposes: [3], co_release: {}}
faults:
  - {fault: no-resource-priority, purpose: 1, step: 2}
  - {fault: drops-emergency-grant, purpose: 2, step: 2}
  - {fault: no-end-ack, purpose: 3, step: 10}
  - {fault: bye-repeats-cseq, purpose: 3, step: 14}
