id: derived/mcvideo/5.2
title: Group creation, regrouping and tear-down
spec: TS 36.579-6 5.2
edition: TS 24.481 V16.4.1, TS 36.579-1 V16.2.0
service: mcvideo
purposes:
  1: The client creates a group, and then has access to it
  2: It combines two groups, and then has access to the temporary group
  3: It tears the temporary group down, and removes it
steps:
  - {step: 1, clause: TS 24.481 6.3.2.2.2, user_action: create_group}
  - {step: 2, clause: TS 36.579-1 5.3.26, purposes: [1], group_creation: {}}
  - {step: 3, clause: TS 36.579-6 5.2.1, purposes: [1], user_check: group_b_listed}

  - {step: 4, clause: TS 24.481 6.3.14.2, user_action: create_temporary_group}
  - {step: 5, clause: TS 36.579-1 5.3.27, purposes: [2], temporary_group_creation: {}}
  - {step: 6, clause: TS 36.579-1 5.3.22, temporary_group_notification: {}}
  - {step: 7, clause: TS 36.579-6 5.2.1, purposes: [2], user_check: temporary_group_listed}

  - {step: 8, clause: TS 24.481 6.3.15.2, user_action: tear_down_temporary_group}
  - {step: 9, clause: TS 36.579-1 5.3.28, purposes: [3], temporary_group_tear_down: {}}
  - {step: 10, clause: TS 36.579-1 5.3.22, temporary_group_notification: {torn_down: true}}
  - {step: 11, clause: TS 36.579-6 5.2.1, purposes: [3], user_check: temporary_group_removed}
faults:
  - {fault: creates-under-own-user, purpose: 1, step: 2}
  - {fault: group-loses-member, purpose: 1, step: 2}
  - {fault: regroups-one-group, purpose: 2, step: 5}
  - {fault: deletes-without-token, purpose: 3, step: 9}
  - {fault: temporary-group-stays, purpose: 3, step: 11}
