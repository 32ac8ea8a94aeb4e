id: derived/mcptt/6.1.1.4
title: Pre-arranged group call, manual commencement, client terminated
spec: TS 36.579-2 6.1.1.4
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client answers once the user has
  2: It acknowledges that another user has the floor, and that nobody has
  3: It asks for the floor and releases it as the talk key says
  4: It answers BYE
steps:
  - {step: 1, purposes: [1], ct_call: {manual: true}, clause: TS 36.579-1 5.3.5}
  - {step: 2, purposes: [2], floor_taken: {ack: true}, clause: TS 24.380 6.2.4.3.3}
  - {step: 3, purposes: [2], floor_idle: {ack: true}, clause: TS 24.380 6.2.4.3.2}
  - {step: 4, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 5, purposes: [3], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 6, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 7, purposes: [3], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 8, purposes: [4], ct_release: {}, clause: TS 36.579-1 5.3.12}
faults:
  - {fault: answers-without-user, purpose: 1, step: 1}
  - {fault: incoming-call-not-shown, purpose: 1, step: 1}
  - {fault: floor-ack-as-server, purpose: 2, step: 2}
  - {fault: floor-request-with-user-id, purpose: 3, step: 5}
  - {fault: bye-gets-481, purpose: 4, step: 8}
