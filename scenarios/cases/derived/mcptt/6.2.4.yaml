id: derived/mcptt/6.2.4
title: Private call without floor control, client terminated
spec: TS 36.579-2 6.2.4
edition: TS 24.379 V16.13.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client answers a private call that has no floor control stream
  2: It answers BYE
steps:
  - {step: 1, purposes: [1], ct_call: {private: call, without_control: true}, clause: TS 24.379 11.1.2.2}
  - {step: 2, purposes: [2], ct_release: {}, clause: TS 36.579-1 5.3.12}
faults:
  - {fault: always-with-control, purpose: 1, step: 1}
  - {fault: private-sessions-swapped, purpose: 1, step: 1}
  - {fault: bye-gets-481, purpose: 2, step: 2}
