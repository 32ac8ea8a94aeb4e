id: derived/mcptt/6.1.2.11
title: Chat group call, upgraded and cancelled, client originated
spec: TS 36.579-2 6.1.2.11
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client joins a chat group, shows the grant, and releases the floor
  2: It upgrades the call to emergency
  3: It respects floor control in the emergency call
  4: It cancels the emergency
  5: It upgrades the call to imminent peril
  6: It respects floor control in the imminent peril call
  7: It cancels the imminent peril
  8: It leaves with BYE
preamble: {chat_group: true}
steps:
  - {step: 1, user_action: chat_call, clause: TS 24.379 10.1.2.2.1.1}
  - {step: 2, purposes: [1], co_call: {chat: true}, clause: TS 36.579-1 5.3A.1}
  - {step: 3, purposes: [1], user_check: transmission_granted, clause: TS 24.380 6.2.4.4.2}
  - {step: 4, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 5, purposes: [1], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 6, user_action: upgrade_to_emergency, clause: TS 24.379 10.1.2.2.1.4}
  - {step: 7, purposes: [2, 3], co_modify: {priority: emergency}, clause: TS 36.579-1 5.3A.6}
  - {step: 8, purposes: [3], user_check: transmission_granted, clause: TS 24.380 6.2.4.4.2}
  - {step: 9, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 10, purposes: [3], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 11, user_action: cancel_emergency, clause: TS 24.379 10.1.2.2.1.3}
  - {step: 12, purposes: [4], co_modify: {priority: normal}, clause: TS 36.579-1 5.3A.6}
  - {step: 13, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 14, purposes: [4], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 15, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 16, purposes: [4], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 17, user_action: upgrade_to_imminent_peril, clause: TS 24.379 10.1.2.2.1.4}
  - {step: 18, purposes: [5, 6], co_modify: {priority: imminent_peril}, clause: TS 36.579-1 5.3A.6}
  - {step: 19, purposes: [6], user_check: transmission_granted, clause: TS 24.380 6.2.4.4.2}
  - {step: 20, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 21, purposes: [6], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 22, user_action: cancel_imminent_peril, clause: TS 24.379 10.1.2.2.1.5}
  - {step: 23, purposes: [7], co_modify: {priority: normal}, clause: TS 36.579-1 5.3A.6}
  - {step: 24, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 25, purposes: [7], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 26, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 27, purposes: [7], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 28, user_action: end_call, clause: TS 24.379 6.2.4.1}
  - {step: 29, purposes: [8], co_release: {}, clause: TS 36.579-1 5.3.10}
faults:
  - {fault: wrong-session-type, purpose: 1, step: 2}
  - {fault: grant-not-shown, purpose: 1, step: 3}
  - {fault: no-resource-priority, purpose: 2, step: 7}
  - {fault: indicator-always-normal, purpose: 3, step: 10}
  - {fault: emergency-ind-stays, purpose: 4, step: 12}
  - {fault: peril-with-emergency-priority, purpose: 5, step: 18}
  - {fault: peril-with-emergency-bit, purpose: 6, step: 21}
  - {fault: peril-ind-stays, purpose: 7, step: 23}
  - {fault: bye-route-reversed, purpose: 8, step: 29}
