id: derived/mcptt/6.1.2.9
title: Imminent peril chat group call, client originated
spec: TS 36.579-2 6.1.2.9
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client joins a chat group with an imminent peril call, and shows the grant
  2: Its Floor Release says that the call is an imminent peril call
  3: It asks for the floor again, and acknowledges the grant
  4: It leaves with BYE
preamble: {chat_group: true}
steps:
  - {step: 1, user_action: imminent_peril_chat_call, clause: TS 24.379 10.1.2.2.1.1}
  - {step: 2, purposes: [1], co_call: {chat: true, priority: imminent_peril}, clause: TS 36.579-1 5.3A.1}
  - {step: 3, purposes: [1], user_check: transmission_granted, clause: TS 24.380 6.2.4.4.2}
  - {step: 4, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 5, purposes: [2], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 6, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 7, purposes: [3], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 8, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 9, purposes: [2], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 10, user_action: end_call, clause: TS 24.379 6.2.4.1}
  - {step: 11, purposes: [4], co_release: {}, clause: TS 36.579-1 5.3.10}
faults:
  - {fault: wrong-session-type, purpose: 1, step: 2}
  - {fault: peril-with-emergency-priority, purpose: 1, step: 2}
  - {fault: grant-not-shown, purpose: 1, step: 3}
  - {fault: peril-with-emergency-bit, purpose: 2, step: 5}
  - {fault: no-grant-ack, purpose: 3, step: 7}
  - {fault: bye-route-reversed, purpose: 4, step: 11}
