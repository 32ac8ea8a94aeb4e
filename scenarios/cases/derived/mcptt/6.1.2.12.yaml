id: derived/mcptt/6.1.2.12
title: Chat group call, upgraded and cancelled, client terminated
spec: TS 36.579-2 6.1.2.12
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client joins a chat group, shows the grant, and releases the floor
  2: It accepts an upgrade to emergency
  3: It respects floor control in the emergency call
  4: It accepts the cancellation of the emergency
  5: It accepts an upgrade to imminent peril
  6: It respects floor control in the imminent peril call
  7: It accepts the cancellation of the imminent peril
  8: It leaves with BYE
preamble: {chat_group: true}
steps:
  - {step: 1, user_action: chat_call, clause: TS 24.379 10.1.2.2.1.1}
  - {step: 2, purposes: [1], co_call: {chat: true}, clause: TS 36.579-1 5.3A.1}
  - {step: 3, purposes: [1], user_check: transmission_granted, clause: TS 24.380 6.2.4.4.2}
  - {step: 4, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 5, purposes: [1], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 6, purposes: [2], ct_modify: {priority: emergency}, clause: TS 24.379 10.1.2.2.1.2}
  - {step: 7, purposes: [2], user_check: emergency_call, only_if: [pc_MCX_DisplayInfoEmergencyCall], clause: TS 24.379 10.1.2.2.1.2}
  - {step: 8, purposes: [3], floor_taken: {ack: true}, clause: TS 24.380 6.2.4.3.3}
  - {step: 9, purposes: [3], floor_idle: {ack: true}, clause: TS 24.380 6.2.4.3.2}
  - {step: 10, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 11, purposes: [3], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 12, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 13, purposes: [3], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 14, purposes: [4], ct_modify: {priority: normal}, clause: TS 24.379 10.1.2.2.1.2}
  - {step: 15, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 16, purposes: [4], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 17, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 18, purposes: [4], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 19, purposes: [5], ct_modify: {priority: imminent_peril}, clause: TS 24.379 10.1.2.2.1.2}
  - {step: 20, purposes: [6], floor_taken: {ack: true}, clause: TS 24.380 6.2.4.3.3}
  - {step: 21, purposes: [6], floor_idle: {ack: true}, clause: TS 24.380 6.2.4.3.2}
  - {step: 22, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 23, purposes: [6], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 24, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 25, purposes: [6], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 26, purposes: [7], ct_modify: {priority: normal}, clause: TS 24.379 10.1.2.2.1.2}
  - {step: 27, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 28, purposes: [7], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 29, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 30, purposes: [7], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 31, user_action: end_call, clause: TS 24.379 6.2.4.1}
  - {step: 32, purposes: [8], co_release: {}, clause: TS 36.579-1 5.3.10}
faults:
  - {fault: wrong-session-type, purpose: 1, step: 2}
  - {fault: no-timer-in-answer, purpose: 2, step: 6}
  - {fault: emergency-not-shown, purpose: 2, step: 7}
  - {fault: no-taken-ack, purpose: 3, step: 8}
  - {fault: indicator-always-normal, purpose: 3, step: 11}
  - {fault: refuses-emergency-cancel, purpose: 4, step: 14}
  - {fault: refuses-imminent-peril, purpose: 5, step: 19}
  - {fault: peril-with-emergency-bit, purpose: 6, step: 23}
  - {fault: refuses-peril-cancel, purpose: 7, step: 26}
  - {fault: bye-to-psi, purpose: 8, step: 32}
