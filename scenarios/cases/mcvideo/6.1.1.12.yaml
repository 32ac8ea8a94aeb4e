id: mcvideo/6.1.1.12
title: Transmission control state transitions, client originated
spec: TS 36.579-6 6.1.1.12
edition: V16.2.0
service: mcvideo
purposes:
  1: The client sets up the call with an implicit request
  2: It respects transmission control through revoking, queueing, rejection and ending
  3: It leaves with BYE
steps:
  - {step: 1, user_action: group_call}
  - {step: 2, purposes: [1], co_call: {}}
  - {step: 6A, purposes: [2], user_check: transmission_granted}
  - {step: 7, send_control: media_reception_notification}
  - {step: 7A, purposes: [2], user_check: reception_by_other}
  - {step: 8, send_control: transmission_revoked}
  - {step: 9, purposes: [2], queue_position: {ack: true}}
  - {step: 8A, purposes: [2], user_check: transmission_revoked} # asked after step 9, since the client's timer does not wait for a person
  - {step: 12, user_action: end_transmission}
  - {step: 12A, purposes: [2], co_transmission_end: {}}
  - {step: 14, user_action: request_transmission}
  - {step: 14A, purposes: [2], transmission_rejected: {}}
  - {step: 16, user_action: request_transmission}
  - {step: 16A, purposes: [2], transmission_queued: {}}
  - {step: 17A, user_check: transmission_queued}
  - {step: 18, send_control: transmission_cancel_request_notify}
  - {step: 19, user_action: request_transmission}
  - {step: 19A, purposes: [2], transmission_granted: {}}
  - {step: 21, purposes: [2], ct_transmission_end: {}}
  - {step: 23, user_action: end_call}
  - {step: 23A, purposes: [3], co_release: {}}
faults:
  - {fault: no-implicit-request, purpose: 1, step: 2}
  - {fault: revoke-always-ends, purpose: 2, step: 9}
  - {fault: acks-only-transmission, purpose: 2, step: 9}
  - {fault: bye-to-psi, purpose: 3, step: 23A}
