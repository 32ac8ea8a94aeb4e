id: derived/mcptt/6.1.4.2
title: Remote change of the selected group, client terminated
spec: TS 36.579-2 6.1.4.2
edition: TS 24.379 V16.13.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client subscribes to its affiliations, and answers the notification
  2: It de-affiliates with PUBLISH
  3: It accepts a change of its selected group, and affiliates to that group
  4: It reports that the change succeeded
steps:
  - {step: 1, clause: TS 24.379 9.2.1.3, user_action: subscribe_to_affiliation}
  - {step: 2, clause: TS 36.579-1 5.3.29, purposes: [1], affiliation_subscription: {}}
  - {step: 3, clause: TS 24.379 9.2.1.2, user_action: deaffiliate}
  - {step: 4, clause: TS 36.579-1 5.3.34, purposes: [2], affiliation_change: {to: deaffiliated}}
  - {step: 5, clause: TS 24.379 10.1.4.2.2, purposes: [3], ct_group_selection: {affiliation_required: true}}
  - step: 6
    clause: TS 36.579-1 5.3.34
    purposes: [3]
    affiliation_change: {to: affiliated, p_id: true, without_release: true}
  - {step: 7, clause: TS 24.379 10.1.4.2.2, purposes: [4], group_selection_response: {}}
faults:
  - {fault: subscribes-to-group, purpose: 1, step: 2}
  - {fault: deaffiliate-keeps-expiry, purpose: 2, step: 4}
  - {fault: no-p-id, purpose: 3, step: 6}
  - {fault: selection-targets-self, purpose: 4, step: 7}
