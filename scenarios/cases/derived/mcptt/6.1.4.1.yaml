id: derived/mcptt/6.1.4.1
title: Remote change of the selected group, client originated
spec: TS 36.579-2 6.1.4.1
edition: TS 24.379 V16.13.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client asks to change another user's selected group, and accepts the answer
steps:
  - {step: 1, clause: TS 24.379 10.1.4.2.1, user_action: change_remote_group}
  - {step: 2, clause: TS 36.579-1 5.3.30, purposes: [1], co_group_selection: {}}
faults:
  - {fault: selection-targets-self, purpose: 1, step: 2}
  - {fault: clear-uris, purpose: 1, step: 2}
