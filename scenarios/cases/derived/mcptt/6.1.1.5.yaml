id: derived/mcptt/6.1.1.5
title: Pre-arranged group call in a pre-established session, released with it, client originated
spec: TS 36.579-2 6.1.1.5
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client asks for the call with a REFER, and acknowledges the Connect
  2: It shows the grant, releases the floor and asks for it again, in the session
  3: It leaves the call with a REFER, and keeps the session for the next call
  4: It releases the session, and the call in it, with BYE
preamble: {pre_established_session: true}
steps:
  - {step: 1, user_action: session_group_call, clause: TS 24.379 10.1.1.2.2.1}
  - {step: 2, purposes: [1], co_session_call: {}, clause: TS 36.579-1 5.3A.3}
  - {step: 3, purposes: [2], user_check: transmission_granted, clause: TS 24.380 6.2.4.4.2}
  - {step: 4, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 5, purposes: [2], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 6, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 7, purposes: [2], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 8, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 9, purposes: [2], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 10, user_action: end_call, clause: TS 24.379 6.2.4.2}
  - {step: 11, purposes: [3], co_session_leave: {}, clause: TS 36.579-1 5.3A.4}
  - {step: 12, user_action: session_group_call, clause: TS 24.379 10.1.1.2.2.1}
  - {step: 13, purposes: [3], co_session_call: {}, clause: TS 36.579-1 5.3A.3}
  - {step: 14, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 15, purposes: [2], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 16, user_action: release_session, clause: TS 24.379 8.4.1.1}
  - {step: 17, purposes: [4], co_session_release: {}, clause: TS 36.579-1 5.3.10}
faults:
  - {fault: no-target-dialog, purpose: 1, step: 2}
  - {fault: wrong-session-type, purpose: 1, step: 2}
  - {fault: no-connect-ack, purpose: 1, step: 2}
  - {fault: grant-not-shown, purpose: 2, step: 3}
  - {fault: floor-request-with-user-id, purpose: 2, step: 7}
  - {fault: leaves-without-method, purpose: 3, step: 11}
  - {fault: bye-route-reversed, purpose: 4, step: 17}
