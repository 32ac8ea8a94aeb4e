# V16.2.0 has the same purposes. For the steps and tables it points to TS 36.579-2, whose text we lack.
id: mcvideo/6.1.4.2
title: Remote change of the selected group, client terminated
spec: TS 36.579-6 6.1.4.2
edition: a change request before V16.2.0
service: mcvideo
purposes:
  1: The client subscribes to its affiliations, and answers the notification
  2: It de-affiliates with PUBLISH
  3: It accepts a change of its selected group, and affiliates to that group
  4: It reports that the change succeeded
steps:
  - {step: 1, user_action: subscribe_to_affiliation}
  - {step: 2, purposes: [1], affiliation_subscription: {}}
  - {step: 3, user_action: deaffiliate}
  - {step: 4, purposes: [2], affiliation_change: {to: deaffiliated}}
  - {step: 5-7, purposes: [3], ct_group_selection: {affiliation_required: true}}
  - {step: 8-13, purposes: [3], affiliation_change: {to: affiliated, p_id: true, without_release: true}}
  - {step: 14-16, purposes: [4], group_selection_response: {}}
faults:
  - {fault: subscribes-to-group, purpose: 1, step: 2}
  - {fault: deaffiliate-keeps-expiry, purpose: 2, step: 4}
  - {fault: clear-uris, purpose: 2, step: 4}
  - {fault: no-p-id, purpose: 3, step: 8-13}
  - {fault: selection-targets-self, purpose: 4, step: 14-16}
