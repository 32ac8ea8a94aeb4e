id: derived/mcptt/6.1.1.14
title: Imminent peril group call, client terminated
spec: TS 36.579-2 6.1.1.14
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client answers an imminent peril call
  2: It acknowledges that another user has the floor, and that nobody has
  3: Its floor control messages say that the call is an imminent peril call
  4: It leaves with BYE
steps:
  - {step: 1, purposes: [1], ct_call: {priority: imminent_peril}, clause: TS 36.579-1 5.3.4}
  - {step: 2, purposes: [2], floor_taken: {ack: true}, clause: TS 24.380 6.2.4.3.3}
  - {step: 3, purposes: [2], floor_idle: {ack: true}, clause: TS 24.380 6.2.4.3.2}
  - {step: 4, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 5, purposes: [3], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 6, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 7, purposes: [3], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 8, user_action: end_call, clause: TS 24.379 6.2.4.1}
  - {step: 9, purposes: [4], co_release: {}, clause: TS 36.579-1 5.3.10}
faults:
  - {fault: refuses-imminent-peril, purpose: 1, step: 1}
  - {fault: no-idle-ack, purpose: 2, step: 3}
  - {fault: peril-with-emergency-bit, purpose: 3, step: 5}
  - {fault: bye-route-reversed, purpose: 4, step: 9}
