id: mcvideo/6.1.2.1
title: Chat group call, client originated
spec: TS 36.579-6 6.1.2.1
edition: V16.2.0
service: mcvideo
purposes:
  1: The client joins a chat group, and shows that it has
  2: It ends its transmission when the user asks
  3: It leaves with BYE
preamble: {chat_group: true}
steps:
  - {step: 1, user_action: chat_call}
  - {step: 2, purposes: [1], co_call: {chat: true}}
  - {step: 8, purposes: [1], user_check: call_established}
  - {step: 9, user_action: end_transmission}
  - {step: 10, purposes: [2], co_transmission_end: {}}
  - {step: 14, user_action: end_call}
  - {step: 15, purposes: [3], co_release: {}}
faults:
  - {fault: wrong-session-type, purpose: 1, step: 2}
  - {fault: end-without-user-id, purpose: 2, step: 10}
  - {fault: bye-repeats-cseq, purpose: 3, step: 15}
