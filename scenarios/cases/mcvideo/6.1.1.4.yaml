id: mcvideo/6.1.1.4
title: Pre-arranged group call, manual commencement, client terminated
spec: TS 36.579-6 6.1.1.4
edition: V16.2.0
service: mcvideo
purposes:
  1: The client answers once the user has
  2: It shows another user's transmission
  3: It asks to receive when the user does
  4: It answers BYE
steps:
  - {step: 1, purposes: [1], ct_call: {manual: true}}
  - {step: 6, purposes: [2, 3], media_notification: {}}
  - {step: 11, purposes: [4], ct_release: {}}
faults:
  - {fault: answers-without-user, purpose: 1, step: 1}
  - {fault: incoming-call-not-shown, purpose: 1, step: 1}
  - {fault: announcement-not-shown, purpose: 2, step: 6}
  - {fault: own-ssrc-in-receive-request, purpose: 3, step: 6}
  - {fault: bye-gets-481, purpose: 4, step: 11}
