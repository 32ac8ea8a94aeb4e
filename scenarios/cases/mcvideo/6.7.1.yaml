id: mcvideo/6.7.1
title: Remotely initiated ambient viewing, client originated
spec: TS 36.579-6 6.7.1
edition: V16.2.0
service: mcvideo
purposes:
  1: The client asks to view user B, and shows that the call is set up
  2: It respects reception control, and shows that it is receiving
  3: It ends the call with BYE
steps:
  - {step: 1, user_action: remote_ambient_call}
  - {step: 2, purposes: [1], co_call: {private: remote_ambient, option: a}} # the step says group call, its tables private
  - {step: 7, purposes: [1], user_check: call_established}
  - {step: 8, purposes: [2], media_notification: {}}
  - {step: 9, purposes: [2], user_check: reception_granted}
  - {step: 10, user_action: end_call}
  - {step: 11, purposes: [3], co_release: {}}
faults:
  - {fault: ambient-both-ways, purpose: 1, step: 2}
  - {fault: reception-not-shown, purpose: 2, step: 9}
  - {fault: bye-to-psi, purpose: 3, step: 11}
