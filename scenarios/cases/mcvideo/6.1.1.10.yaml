id: mcvideo/6.1.1.10
title: Imminent peril group call, client originated
spec: TS 36.579-6 6.1.1.10
edition: V16.2.0
service: mcvideo
purposes:
  1: The client sets up an imminent peril call
  2: It acknowledges the grant, and shows it
  3: It ends its transmission, and acknowledges the response
  4: It leaves with BYE
steps:
  - {step: 1, user_action: imminent_peril_group_call}
  - {step: 2, purposes: [1, 2], co_call: {priority: imminent_peril}} # printed as 1; the Ack of the grant is purpose 2
  - {step: 8, purposes: [2], user_check: transmission_granted}
  - {step: 9, user_action: end_transmission}
  - {step: 10, purposes: [3], co_transmission_end: {}}
  - {step: 13, user_action: end_call}
  - {step: 14, purposes: [4], co_release: {}}
faults:
  - {fault: peril-with-emergency-priority, purpose: 1, step: 2}
  - {fault: drops-peril-grant, purpose: 2, step: 2}
  - {fault: no-end-ack, purpose: 3, step: 10}
  - {fault: bye-repeats-cseq, purpose: 4, step: 14}
