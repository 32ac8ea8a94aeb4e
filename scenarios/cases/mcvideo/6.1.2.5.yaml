id: mcvideo/6.1.2.5
title: Emergency and imminent peril chat group calls, client originated
spec: TS 36.579-6 6.1.2.5
edition: V16.2.0
service: mcvideo
purposes:
  1: The client sets up an emergency chat call, tells the user, and respects transmission control
  2: It leaves with BYE
  3: It sets up an imminent peril chat call, tells the user, and respects transmission control
  4: It leaves that call with BYE
preamble: {chat_group: true}
steps:
  - {step: 1, user_action: emergency_chat_call}
  - {step: 2, purposes: [1], co_call: {chat: true, priority: emergency}}
  - {step: 9, purposes: [1], user_check: emergency_call}
  - {step: 10, user_action: end_transmission}
  - {step: 11, purposes: [1], co_transmission_end: {}}
  - {step: 14, user_action: end_call}
  - {step: 15, purposes: [2], co_release: {}}
  - {step: 17, user_action: imminent_peril_chat_call}
  - {step: 17A, purposes: [3], co_call: {chat: true, priority: imminent_peril}}
  - {step: 23, purposes: [3], user_check: imminent_peril_call}
  - {step: 24, user_action: end_transmission}
  - {step: 25, purposes: [3], co_transmission_end: {}}
  - {step: 28, user_action: end_call}
  - {step: 29, purposes: [4], co_release: {}}
faults:
  - {fault: no-resource-priority, purpose: 1, step: 2}
  - {fault: bye-route-reversed, purpose: 2, step: 15}
  - {fault: peril-with-emergency-priority, purpose: 3, step: 17A}
  - {fault: bye-with-first-calls-tag, purpose: 4, step: 29}
