id: mcvideo/6.7.2
title: Remotely initiated ambient viewing, client terminated
spec: TS 36.579-6 6.7.2
edition: V16.2.0
service: mcvideo
purposes:
  1: The client answers an ambient viewing call
  2: It respects transmission control, and does not tell its user
  3: It answers BYE
steps:
  - {step: 1, purposes: [1], ct_call: {private: remote_ambient}}
  - {step: 2, send_grant: {}}
  - {step: 3, purposes: [2], user_check_not: transmission_granted}
  - {step: 4, purposes: [2], ct_transmission_end: {}} # without the notice of 5.3B.9 step 3A, which step 5 forbids
  - {step: 5, purposes: [2], user_check_not: transmission_revoked}
  - {step: 6, purposes: [3], ct_release: {}}
faults:
  - {fault: no-timer-in-answer, purpose: 1, step: 1}
  - {fault: ambient-grant-shown, purpose: 2, step: 3}
  - {fault: ambient-end-shown, purpose: 2, step: 5}
  - {fault: bye-gets-481, purpose: 3, step: 6}
