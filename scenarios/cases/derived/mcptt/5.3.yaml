id: derived/mcptt/5.3
title: Affiliation, its remote change, and de-affiliation
spec: TS 36.579-2 5.3
edition: TS 24.379 V16.13.0, TS 36.579-1 V16.2.0
service: mcptt
purposes:
  1: The client subscribes to its user's affiliations, and shows their changes
  2: It affiliates to a group
  3: It subscribes to another user's affiliations, and shows their changes
  4: It affiliates that user, in mandatory mode
  5: It de-affiliates that user, in mandatory mode
  6: It asks that user to affiliate, in negotiated mode
  7: It ends the subscription to that user
  8: It de-affiliates from a group
  9: It affiliates when another user asks for that and its own user agrees
# TS 36.579-6 5.3 gives its MCVideo twin the same steps, so the checks of the screen cite its purposes.
# Both users begin affiliated to group A, so each leaves the group before it joins.
steps:
  - {step: 1, clause: TS 24.379 9.2.1.3, user_action: subscribe_to_affiliation}
  - step: 2
    clause: TS 36.579-1 5.3.29
    purposes: [1]
    affiliation_subscription:
      rows: [{table: 5.5.2.14-1, field: Expires, is: "4294967295", clause: TS 24.379 9.2.1.3}]
  - {step: 3, clause: TS 24.379 9.2.1.2, user_action: deaffiliate}
  - {step: 4, clause: TS 36.579-1 5.3.34, purposes: [8], affiliation_change: {to: deaffiliated}}
  - {step: 5, clause: TS 36.579-6 5.3.1, purposes: [1], user_check: not_affiliated}

  - {step: 6, clause: TS 24.379 9.2.1.2, user_action: affiliate}
  - {step: 7, clause: TS 36.579-1 5.3.34, purposes: [2], affiliation_change: {to: affiliated}}
  - {step: 8, clause: TS 36.579-6 5.3.1, purposes: [1], user_check: affiliated}

  - {step: 9, clause: TS 24.379 9.2.1.3, user_action: subscribe_to_user_b}
  - {step: 10, clause: TS 36.579-1 5.3.29, purposes: [3], affiliation_subscription: {of: user_b}}
  - {step: 11, clause: TS 24.379 9.2.1.2, user_action: deaffiliate_user_b}
  - {step: 12, clause: TS 36.579-1 5.3.34, purposes: [5], affiliation_change: {of: user_b, to: deaffiliated}}
  - {step: 13, clause: TS 36.579-6 5.3.1, purposes: [3], user_check: user_b_not_affiliated}

  - {step: 14, clause: TS 24.379 9.2.1.4, user_action: ask_user_b_to_affiliate}
  - {step: 15, clause: TS 36.579-1 5.3.32, purposes: [6], co_affiliation_request: {}}
  - {step: 16, clause: TS 24.379 9.2.1.4, purposes: [6], user_check: affiliation_request_delivered}

  - {step: 17, clause: TS 24.379 9.2.1.2, user_action: affiliate_user_b}
  - {step: 18, clause: TS 36.579-1 5.3.34, purposes: [4], affiliation_change: {of: user_b, to: affiliated}}
  - {step: 19, clause: TS 36.579-6 5.3.1, purposes: [3], user_check: user_b_affiliated}

  - {step: 20, clause: TS 24.379 9.2.1.3, user_action: unsubscribe_from_user_b}
  - {step: 21, clause: TS 36.579-1 5.3.29, purposes: [7], affiliation_unsubscription: {}}

  - {step: 22, clause: TS 24.379 9.2.1.2, user_action: deaffiliate}
  - {step: 23, clause: TS 36.579-1 5.3.34, purposes: [8], affiliation_change: {to: deaffiliated}}
  - {step: 24, clause: TS 36.579-1 5.3.33, purposes: [9], ct_affiliation_request: {}}
  - {step: 25, clause: TS 24.379 9.2.1.5, purposes: [9], user_check: affiliation_request}
  - {step: 26, clause: TS 24.379 9.2.1.5, user_action: accept_affiliation_request}
  - {step: 27, clause: TS 36.579-1 5.3.34, purposes: [9], affiliation_change: {to: affiliated}}
faults:
  - {fault: short-subscription, purpose: 1, step: 2}
  - {fault: affiliation-not-shown, purpose: 1, step: 5}
  - {fault: no-p-id, purpose: 2, step: 7}
  - {fault: follows-self-for-target, purpose: 3, step: 10}
  - {fault: target-not-shown, purpose: 3, step: 13}
  - {fault: own-client-for-target, purpose: 4, step: 18}
  - {fault: deaffiliates-self-for-target, purpose: 5, step: 12}
  - {fault: command-reversed, purpose: 6, step: 15}
  - {fault: unsubscribe-keeps-expiry, purpose: 7, step: 21}
  - {fault: deaffiliate-keeps-expiry, purpose: 8, step: 4}
  - {fault: refuses-affiliation-command, purpose: 9, step: 24}
  - {fault: affiliation-command-not-shown, purpose: 9, step: 25}
