id: derived/mcptt/6.1.1.1
title: Pre-arranged group call with floor control, upgraded and cancelled, client originated
spec: TS 36.579-2 6.1.1.1
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client sets up the call with an implicit floor request, and shows the grant
  2: It asks for the floor and releases it as the talk key says
  3: It gives the floor up when it is pre-empted, and tells the user
  4: It takes a refusal, and tells the user; if it can be queued, it waits, asks for its place and leaves the queue
  5: It upgrades the call to emergency
  6: It respects floor control in the emergency call
  7: It cancels the emergency
  8: It upgrades the call to imminent peril
  9: It respects floor control in the imminent peril call
  10: It cancels the imminent peril
  11: It leaves with BYE
steps:
  - {step: 1, user_action: group_call, clause: TS 24.379 10.1.1.2.1.1}
  - {step: 2, purposes: [1], co_call: {}, clause: TS 36.579-1 5.3A.1}
  - {step: 3, purposes: [1], user_check: transmission_granted, clause: TS 24.380 6.2.4.4.2}
  - {step: 4, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 5, purposes: [2], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 6, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 7, purposes: [2], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 8, purposes: [3], floor_revoked: {}, clause: TS 24.380 6.2.4.5.4}
  - {step: 9, user_action: release_talk_key, clause: TS 24.380 6.2.4.3.1}
  - {step: 10, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 11, purposes: [4], floor_denied: {}, clause: TS 36.579-1 5.3A.14}
  - {step: 12, user_action: release_talk_key, clause: TS 24.380 6.2.4.3.1}
  - {step: 13, user_action: press_talk_key, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 24.380 6.2.4.3.5}
  - {step: 14, purposes: [4], floor_queued: {}, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 36.579-1 5.3A.12}
  - {step: 15, purposes: [4], user_check: transmission_queued, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 24.380 6.2.4.4.9}
  - {step: 16, user_action: request_queue_position, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 24.380 6.2.4.9.9}
  - {step: 17, purposes: [4], floor_queue_position: {}, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 36.579-1 5.3A.13}
  - {step: 18, user_action: release_talk_key, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 24.380 6.2.4.9.6}
  - {step: 19, purposes: [4], floor_release: {then: taken}, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 36.579-1 5.3A.16}
  - {step: 20, user_action: press_talk_key, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 24.380 6.2.4.3.5}
  - {step: 21, purposes: [4], floor_queued: {}, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 36.579-1 5.3A.12}
  - {step: 22, purposes: [4], floor_granted_from_queue: {}, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 24.380 6.2.4.9.4}
  - {step: 23, user_action: release_talk_key, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 24.380 6.2.4.5.3}
  - {step: 24, purposes: [4], floor_release: {}, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 36.579-1 5.3A.15}
  - {step: 25, user_action: upgrade_to_emergency, clause: TS 24.379 10.1.1.2.1.3}
  - {step: 26, purposes: [5, 6], co_modify: {priority: emergency}, clause: TS 36.579-1 5.3A.6}
  - {step: 27, purposes: [6], user_check: transmission_granted, clause: TS 24.380 6.2.4.4.2}
  - {step: 28, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 29, purposes: [6], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 30, purposes: [6], floor_taken: {ack: true}, clause: TS 24.380 6.2.4.3.3}
  - {step: 31, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 32, purposes: [6], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 33, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 34, purposes: [6], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 35, user_action: cancel_emergency, clause: TS 24.379 10.1.1.2.1.4}
  - {step: 36, purposes: [7], co_modify: {priority: normal}, clause: TS 36.579-1 5.3A.6}
  - {step: 37, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 38, purposes: [7], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 39, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 40, purposes: [7], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 41, user_action: upgrade_to_imminent_peril, clause: TS 24.379 10.1.1.2.1.3}
  - {step: 42, purposes: [8, 9], co_modify: {priority: imminent_peril}, clause: TS 36.579-1 5.3A.6}
  - {step: 43, purposes: [9], user_check: transmission_granted, clause: TS 24.380 6.2.4.4.2}
  - {step: 44, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 45, purposes: [9], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 46, user_action: cancel_imminent_peril, clause: TS 24.379 10.1.1.2.1.5}
  - {step: 47, purposes: [10], co_modify: {priority: normal}, clause: TS 36.579-1 5.3A.6}
  - {step: 48, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 49, purposes: [10], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 50, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 51, purposes: [10], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 52, user_action: end_call, clause: TS 24.379 6.2.4.1}
  - {step: 53, purposes: [11], co_release: {}, clause: TS 36.579-1 5.3.10}
faults:
  - {fault: no-implicit-request, purpose: 1, step: 2}
  - {fault: wrong-session-type, purpose: 1, step: 2}
  - {fault: grant-not-shown, purpose: 1, step: 3}
  - {fault: floor-release-with-user-id, purpose: 2, step: 5}
  - {fault: no-grant-ack, purpose: 2, step: 7}
  - {fault: floor-priority-too-high, purpose: 2, step: 7}
  - {fault: revoke-ignored, purpose: 3, step: 8}
  - {fault: revoke-not-shown, purpose: 3, step: 8}
  - {fault: denial-not-shown, purpose: 4, step: 11}
  - {fault: queueing-not-shown, purpose: 4, step: 15}
  - {fault: position-request-with-user-id, purpose: 4, step: 17}
  - {fault: queued-grant-ignored, purpose: 4, step: 22}
  - {fault: no-resource-priority, purpose: 5, step: 26}
  - {fault: indicator-always-normal, purpose: 6, step: 29}
  - {fault: emergency-ind-stays, purpose: 7, step: 36}
  - {fault: always-implicit-request, purpose: 7, step: 36}
  - {fault: peril-with-emergency-priority, purpose: 8, step: 42}
  - {fault: peril-with-emergency-bit, purpose: 9, step: 45}
  - {fault: peril-ind-stays, purpose: 10, step: 47}
  - {fault: bye-to-psi, purpose: 11, step: 53}
