id: mcvideo/6.2.1
title: Private call with transmission control, upgraded and cancelled, client originated
spec: TS 36.579-6 6.2.1
edition: V16.2.0
service: mcvideo
purposes:
  1: The client calls user B, with a PCK and an implicit request, and shows that the call is set up
  2: It respects transmission control
  3: It upgrades the call to emergency, and shows that
  4: It respects transmission control in the emergency call
  5: It cancels the emergency, and shows that
  6: It ends the call with BYE
steps:
  - {step: 1, user_action: private_call}
  - {step: 2, purposes: [1, 2], co_call: {private: call}}
  - {step: 8, purposes: [1], user_check: call_established}
  - {step: 8A, user_action: end_transmission}
  - {step: 8B, purposes: [2], co_transmission_end: {}}
  - {step: 9, user_action: upgrade_to_emergency}
  - {step: 10, purposes: [3, 4], co_modify: {priority: emergency}}
  - {step: 16, purposes: [3], user_check: emergency_call}
  - {step: 16A, user_action: end_transmission}
  - {step: 16B, purposes: [2], co_transmission_end: {}}
  - {step: 17, user_action: cancel_emergency}
  - {step: 18, purposes: [5], co_modify: {priority: normal}}
  - {step: 24, purposes: [5], user_check: normal_call}
  - {step: 30, user_action: end_call}
  - {step: 31, purposes: [6], co_release: {}}
faults:
  - {fault: no-called-user, purpose: 1, step: 2}
  - {fault: no-pck, purpose: 1, step: 2}
  - {fault: pck-to-own-user, purpose: 1, step: 2}
  - {fault: pck-with-csk-tag, purpose: 1, step: 2}
  - {fault: private-sessions-swapped, purpose: 2, step: 8B}
  - {fault: no-resource-priority, purpose: 3, step: 10}
  - {fault: drops-emergency-grant, purpose: 4, step: 10}
  - {fault: emergency-ind-stays, purpose: 5, step: 18}
  - {fault: bye-to-psi, purpose: 6, step: 31}
