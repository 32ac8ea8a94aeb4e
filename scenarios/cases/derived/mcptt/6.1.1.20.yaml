id: derived/mcptt/6.1.1.20
title: Pre-arranged group call with several talkers
spec: TS 36.579-2 6.1.1.20
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
preamble: {multi_talker_group: true}
purposes:
  1: The client sets up a call of a multi-talker group, and shows the grant
  2: It keeps the floor when another user gets it too, and shows that the call has several talkers
  3: It tells the user when the other talker stops, whether it has the floor or not
  4: It releases the floor while the other user talks on
  5: It asks for the floor while the other user talks, and gets it
  6: It leaves with BYE
steps:
  - {step: 1, user_action: group_call, clause: TS 24.379 10.1.1.2.1.1}
  - {step: 2, purposes: [1], co_call: {multi_talker: true}, clause: TS 36.579-1 5.3A.1}
  - {step: 3, purposes: [1], user_check: transmission_granted, clause: TS 24.380 6.2.4.4.2}
  - {step: 4, floor_taken: {}, clause: TS 24.380 6.2.4.5.8}
  - {step: 5, purposes: [2], expect_silence: 1s, clause: TS 24.380 6.2.4.5.8}
  - {step: 6, purposes: [2], user_check: multi_talker_call, clause: TS 24.380 6.2.4.5.8}
  - {step: 7, purposes: [3], floor_talker_leaves: {}, clause: TS 24.380 6.2.4.5.9}
  - {step: 8, floor_taken: {}, clause: TS 24.380 6.2.4.5.8}
  - {step: 9, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 10, purposes: [4], floor_release: {then: multi_talker}, clause: TS 24.380 6.2.4.6.9}
  - {step: 11, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 12, purposes: [5], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 13, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 14, purposes: [4], floor_release: {then: multi_talker}, clause: TS 24.380 6.2.4.6.9}
  - {step: 15, purposes: [2], floor_taken: {ack: true}, clause: TS 24.380 6.2.4.3.3}
  - {step: 16, purposes: [3], floor_talker_leaves: {}, clause: TS 24.380 6.2.4.3.7}
  - {step: 17, floor_idle: {}, clause: TS 24.380 6.2.4.3.2}
  - {step: 18, user_action: end_call, clause: TS 24.379 6.2.4.1}
  - {step: 19, purposes: [6], co_release: {}, clause: TS 36.579-1 5.3.10}
faults:
  - {fault: no-implicit-request, purpose: 1, step: 2}
  - {fault: yields-to-other-talker, purpose: 2, step: 5}
  - {fault: multi-talker-not-shown, purpose: 2, step: 6}
  - {fault: end-notify-not-shown, purpose: 3, step: 7}
  - {fault: floor-release-with-user-id, purpose: 4, step: 10}
  - {fault: no-grant-ack, purpose: 5, step: 12}
  - {fault: bye-to-psi, purpose: 6, step: 19}
