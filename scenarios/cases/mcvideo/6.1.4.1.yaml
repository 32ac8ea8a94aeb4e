# V16.2.0 has the same purposes. For the steps and tables it points to TS 36.579-2, whose text we lack.
id: mcvideo/6.1.4.1
title: Remote change of the selected group, client originated
spec: TS 36.579-6 6.1.4.1
edition: a change request before V16.2.0
service: mcvideo
purposes:
  1: The client asks to change another user's selected group, and accepts the answer
steps:
  - {step: 1, user_action: change_remote_group}
  - {step: 2, purposes: [1], co_group_selection: {}}
faults:
  - {fault: selection-targets-self, purpose: 1, step: 2}
  - {fault: clear-uris, purpose: 1, step: 2}
