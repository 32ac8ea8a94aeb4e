id: derived/mcptt/5.4
title: Pre-established session, its set-up, modification and release
spec: TS 36.579-2 5.4
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client sets up a pre-established session, with ICE candidates
  2: It modifies the session if its user can ask for that, and accepts a modification by the server
  3: It releases the session with BYE
  4: It answers when the server releases the session
steps:
  - {step: 1, user_action: pre_establish_session, clause: TS 24.379 8.2.1}
  - {step: 2, purposes: [1], co_session: {}, clause: TS 36.579-1 5.3.3}
  - step: 3
    user_action: modify_session
    only_if: [pc_MCX_UserInitiatedPreestablishedSessionModification]
    clause: TS 24.379 8.3.1.1
  - step: 4
    purposes: [2]
    co_session_modify: {}
    only_if: [pc_MCX_UserInitiatedPreestablishedSessionModification]
    clause: TS 24.379 8.3.1.1
  - {step: 5, purposes: [2], ct_session_modify: {}, clause: TS 24.379 8.3.1.2}
  - {step: 6, user_action: release_session, clause: TS 24.379 8.4.1.1}
  - {step: 7, purposes: [3], co_session_release: {}, clause: TS 36.579-1 5.3.10}
  - {step: 8, user_action: pre_establish_session, clause: TS 24.379 8.2.1}
  - {step: 9, purposes: [1], co_session: {}, clause: TS 36.579-1 5.3.3}
  - {step: 10, purposes: [4], ct_session_release: {}, clause: TS 24.379 8.4.1.2}
faults:
  - {fault: no-ice-candidates, purpose: 1, step: 2}
  - {fault: sdp-version-stuck, purpose: 2, step: 4}
  - {fault: refuses-session-change, purpose: 2, step: 5}
  - {fault: bye-route-reversed, purpose: 3, step: 7}
  - {fault: bye-gets-481, purpose: 4, step: 10}
