id: extra/mcptt-authorisation
title: From switch-on to MCPTT service authorisation
spec: TS 36.579-1 5.4.2 and 5.3.2
edition: V16.2.0
service: mcptt
purposes:
  1: The client registers in the IMS
  2: It signs its user in
  3: It fetches the user's keys
  4: It follows and fetches its configuration
  5: It is authorised for the service, and publishes its settings
  6: It follows and fetches its group
  7: It takes the location configuration
preamble: {until_attach: true}
steps: # numbered by table and row; the client may send them in any order
  - {step: 5.4.2/1, purposes: [1], expect_start_up: first_register}
  - {step: 5.4.2/3, purposes: [1], expect_start_up: register}
  - {step: 1A/1, purposes: [2], expect_start_up: initial_ue_configuration}
  - {step: 1/3, purposes: [2], expect_start_up: authentication_request}
  - {step: 1/6, purposes: [2], expect_start_up: login}
  - {step: 1/9, purposes: [2], expect_start_up: token_request}
  - {step: 1/11, purposes: [3], expect_start_up: kms_init}
  - {step: 1/13, purposes: [3], expect_start_up: kms_keys}
  - {step: 2A/1, purposes: [4], expect_start_up: configuration_subscription}
  - {step: 2A/4, purposes: [4], expect_start_up: configuration_notification}
  - {step: 2A/5, purposes: [4], expect_start_up: ue_configuration}
  - {step: 2A/7, purposes: [4], expect_start_up: user_profile}
  - {step: 2A/9, purposes: [4], expect_start_up: service_configuration}
  - {step: 2/1a1, purposes: [5], expect_start_up: service_authorisation}
  - {step: 2/1a3, purposes: [5], expect_start_up: poc_settings}
  - {step: 2B/1, purposes: [6], expect_start_up: group_subscription}
  - {step: 2B/4, purposes: [6], expect_start_up: group_notification}
  - {step: 2B/5, purposes: [6], expect_start_up: group_document}
  - {step: 2C/2a4, purposes: [6], expect_start_up: group_key}
  - {step: 5.4.2/7-8, purposes: [7], configure_location: {}}
faults:
  - {fault: no-supported-path, purpose: 1, step: 5.4.2/1}
  - {fault: res-as-hex, purpose: 1, step: 5.4.2/3}
  - {fault: no-cache-control, purpose: 2, step: 1A/1}
  - {fault: password-in-lower-case, purpose: 2, step: 1/6}
  - {fault: truncates-token, purpose: 3, step: 1/11}
  - {fault: unsigned-xml, purpose: 4, step: 2A/1}
  - {fault: verifies-only-in-register, purpose: 4, step: 2A/1}
  - {fault: no-profile-index, purpose: 5, step: 2/1a1}
  - {fault: group-without-token, purpose: 6, step: 2B/5}
  - {fault: no-tag-in-200, purpose: 7, step: 5.4.2/7-8}
