id: derived/mcptt/6.1.1.2
title: Pre-arranged group call with floor control, upgraded and cancelled, client terminated
spec: TS 36.579-2 6.1.1.2
edition: TS 24.379 V16.13.0, TS 24.380 V16.9.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client answers a call with automatic commencement
  2: It acknowledges that another user has the floor, and that nobody has
  3: It asks for the floor, takes a refusal, a place in the queue or a grant, and releases the floor
  4: It accepts an upgrade to emergency
  5: It respects floor control in the emergency call
  6: It accepts the cancellation of the emergency
  7: It accepts an upgrade to imminent peril
  8: It respects floor control in the imminent peril call
  9: It accepts the cancellation of the imminent peril
  10: It answers BYE
steps:
  - {step: 1, purposes: [1], ct_call: {}, clause: TS 36.579-1 5.3.4}
  - {step: 2, purposes: [2], floor_taken: {ack: true}, clause: TS 24.380 6.2.4.3.3}
  - {step: 3, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 4, purposes: [3], floor_denied: {}, clause: TS 36.579-1 5.3A.14}
  - {step: 5, user_action: release_talk_key, clause: TS 24.380 6.2.4.3.1}
  - {step: 6, user_action: press_talk_key, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 24.380 6.2.4.3.5}
  - {step: 7, purposes: [3], floor_queued: {}, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 36.579-1 5.3A.12}
  - {step: 8, purposes: [3], user_check: transmission_queued, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 24.380 6.2.4.4.9}
  - {step: 9, user_action: request_queue_position, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 24.380 6.2.4.9.9}
  - {step: 10, purposes: [3], floor_queue_position: {}, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 36.579-1 5.3A.13}
  - {step: 11, user_action: release_talk_key, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 24.380 6.2.4.9.6}
  - {step: 12, purposes: [3], floor_release: {then: taken}, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 36.579-1 5.3A.16}
  - {step: 13, user_action: press_talk_key, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 24.380 6.2.4.3.5}
  - {step: 14, purposes: [3], floor_queued: {}, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 36.579-1 5.3A.12}
  - {step: 15, purposes: [3], floor_granted_from_queue: {}, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 24.380 6.2.4.9.4}
  - {step: 16, user_action: release_talk_key, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 24.380 6.2.4.5.3}
  - {step: 17, purposes: [3], floor_release: {}, only_if: [pc_MCPTT_FloorRequestQueueing], clause: TS 36.579-1 5.3A.15}
  - {step: 18, purposes: [2], floor_idle: {ack: true}, clause: TS 24.380 6.2.4.3.2}
  - {step: 19, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 20, purposes: [3], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 21, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 22, purposes: [3], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 23, purposes: [4], ct_modify: {priority: emergency}, clause: TS 24.379 10.1.1.2.1.6}
  - {step: 24, purposes: [4], user_check: emergency_call, only_if: [pc_MCX_DisplayInfoEmergencyCall], clause: TS 24.379 10.1.1.2.1.6}
  - {step: 25, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 26, purposes: [5], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 27, purposes: [5], floor_revoked: {}, clause: TS 24.380 6.2.4.5.4}
  - {step: 28, user_action: release_talk_key, clause: TS 24.380 6.2.4.3.1}
  - {step: 29, purposes: [5], floor_idle: {ack: true}, clause: TS 24.380 6.2.4.3.2}
  - {step: 30, purposes: [6], ct_modify: {priority: normal}, clause: TS 24.379 10.1.1.2.1.6}
  - {step: 31, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 32, purposes: [6], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 33, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 34, purposes: [6], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 35, purposes: [7], ct_modify: {priority: imminent_peril}, clause: TS 24.379 10.1.1.2.1.6}
  - {step: 36, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 37, purposes: [8], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 38, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 39, purposes: [8], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 40, purposes: [9], ct_modify: {priority: normal}, clause: TS 24.379 10.1.1.2.1.6}
  - {step: 41, user_action: press_talk_key, clause: TS 24.380 6.2.4.3.5}
  - {step: 42, purposes: [9], floor_granted: {}, clause: TS 36.579-1 5.3A.11}
  - {step: 43, user_action: release_talk_key, clause: TS 24.380 6.2.4.5.3}
  - {step: 44, purposes: [9], floor_release: {}, clause: TS 36.579-1 5.3A.15}
  - {step: 45, purposes: [10], ct_release: {}, clause: TS 36.579-1 5.3.12}
faults:
  - {fault: no-timer-in-answer, purpose: 1, step: 1}
  - {fault: no-taken-ack, purpose: 2, step: 2}
  - {fault: no-idle-ack, purpose: 2, step: 18}
  - {fault: floor-request-with-user-id, purpose: 3, step: 4}
  - {fault: floor-priority-without-spare, purpose: 3, step: 4}
  - {fault: sdp-version-stuck, purpose: 4, step: 23}
  - {fault: emergency-not-shown, purpose: 4, step: 24}
  - {fault: indicator-always-normal, purpose: 5, step: 26}
  - {fault: refuses-emergency-cancel, purpose: 6, step: 30}
  - {fault: refuses-imminent-peril, purpose: 7, step: 35}
  - {fault: drops-peril-grant, purpose: 8, step: 37}
  - {fault: refuses-peril-cancel, purpose: 9, step: 40}
  - {fault: bye-gets-481, purpose: 10, step: 45}
