id: derived/mcptt/5.6
title: CSK download
spec: TS 36.579-2 5.6
edition: TS 24.379 V16.13.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client accepts a new CSK from its server
  2: It reads what the server protects with that key
  3: It protects its own requests with that key
  4: It refuses a CSK whose signature is wrong, and keeps the one that it has
# The twin, TS 36.579-7 5.6, shows the key in use with short data. Here a change of the selected group does, each way.
steps:
  - {step: 1, clause: TS 24.379 7.2.5, purposes: [1], csk_download: {}}
  - {step: 2, clause: TS 24.379 10.1.4.2.2, purposes: [2], ct_group_selection: {}}
  - {step: 3, clause: TS 24.379 10.1.4.2.2, purposes: [2, 3], group_selection_response: {}}
  - {step: 4, clause: TS 24.379 7.2.5, purposes: [4], csk_download: {forged: true}}
  - {step: 5, clause: TS 24.379 10.1.4.2.1, user_action: change_remote_group}
  - {step: 6, clause: TS 33.180 9.2.1.4, purposes: [3, 4], co_group_selection: {}}
faults:
  - {fault: refuses-csk-download, purpose: 1, step: 1}
  - {fault: keeps-old-csk, purpose: 2, step: 2}
  - {fault: signs-with-old-csk, purpose: 3, step: 3}
  - {fault: trusts-any-csk, purpose: 4, step: 4}
