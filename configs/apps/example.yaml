# How the android driver works one client. docs/android.md has the rules.
# The package, the ids and the texts stand for your client's: mcxbench screen prints those.
# Every action and check is here. Take out those that your client lacks: a case that needs such an action is skipped,
# and one that needs such a check is inconc. mcxbench doctor names those cases.
format: 1
package: org.example.mcx
activity: .MainActivity

actions:
  # The client. The first two are the defaults.
  switch_on: {app: start}
  switch_off: {app: stop}
  # For the authorisation cases. Use it only if the client's provisioning survives it.
  # clear_client: {app: clear}
  reset_utc_and_location: {send: {broadcast: org.example.mcx.RESET_LOCATION}}

  # Emergencies and alerts
  enter_emergency: {hold: {id: emergency}, for: 3s}
  leave_emergency: {tap: {text: Leave emergency}}
  send_emergency_alert: [{tap: {text: Group A}}, {hold: {id: alert}, for: 3s}]
  cancel_emergency_alert: {tap: {text: Cancel alert}}

  # Group calls
  group_call:
    - tap: {text: Group A}
    - tap: {id: call}
  group_call_without_request: [{tap: {text: Group A}}, {tap: {id: call_and_listen}}]
  manual_group_call: [{tap: {text: Group A}}, {tap: {id: call_manual}}]
  emergency_group_call: [{tap: {text: Group A}}, {hold: {id: emergency}, for: 3s}]
  imminent_peril_group_call: [{tap: {text: Group A}}, {tap: {id: imminent_peril}}]
  broadcast_group_call: [{tap: {text: Group A}}, {tap: {id: broadcast}}]
  temporary_group_call: [{tap: {text: Group T}}, {tap: {id: broadcast}}]
  chat_call: [{tap: {text: Group A}}, {tap: {id: join}}]
  emergency_chat_call: [{tap: {text: Group A}}, {hold: {id: emergency}, for: 3s}]
  imminent_peril_chat_call: [{tap: {text: Group A}}, {tap: {id: imminent_peril}}]

  # Private calls
  private_call: [{tap: {text: User B}}, {tap: {id: call}}]
  duplex_private_call: [{tap: {text: User B}}, {tap: {id: call_duplex}}]
  manual_duplex_private_call: [{tap: {text: User B}}, {tap: {id: call_duplex_manual}}]
  forced_emergency_private_call: [{tap: {text: User B}}, {hold: {id: emergency}, for: 3s}]
  video_pull: [{tap: {text: User B}}, {tap: {text: Pull video}}]
  video_push: [{tap: {text: User B}}, {tap: {text: Push video}}, {tap: {id: last_recording}}]
  remote_ambient_call: [{tap: {text: User B}}, {tap: {id: ambient_remote}}]
  local_ambient_call: [{tap: {text: User B}}, {tap: {id: ambient_local}}]

  # A pre-established session
  pre_establish_session: [{tap: {description: Menu}}, {tap: {text: Open session}}]
  modify_session: [{tap: {description: Menu}}, {tap: {text: Renew session}}]
  release_session: [{tap: {description: Menu}}, {tap: {text: Close session}}]
  session_group_call: [{tap: {text: Group A}}, {tap: {id: call}}]
  session_broadcast_call: [{tap: {text: Group A}}, {tap: {id: broadcast}}]

  # In a call
  accept_call: {tap: {text: Answer}}
  end_call: {tap: {description: End call}}
  upgrade_to_emergency: {hold: {id: emergency}, for: 3s}
  cancel_emergency: {tap: {text: Cancel emergency}}
  upgrade_to_imminent_peril: {tap: {id: imminent_peril}}
  cancel_imminent_peril: {tap: {text: Cancel imminent peril}}
  request_transmission: {hold: {id: talk}}
  end_transmission: {release: {id: talk}}
  press_talk_key: {hold: {id: talk}}
  release_talk_key: {release: {id: talk}}
  request_queue_position: {send: {broadcast: org.example.mcx.QUEUE_POSITION}}  # the talk key must stay down
  request_reception: {tap: {text: Watch}}
  end_reception: {tap: {text: Stop watching}}
  subscribe_to_conference: {tap: {text: Show participants}}
  unsubscribe_from_conference: {tap: {text: Hide participants}}

  # Affiliation
  subscribe_to_affiliation: [{tap: {description: Menu}}, {tap: {text: My affiliations}}]
  affiliate: [{tap: {text: Group A}}, {tap: {text: Affiliate}}]
  deaffiliate: [{tap: {text: Group A}}, {tap: {text: De-affiliate}}]
  subscribe_to_user_b: [{tap: {text: User B}}, {tap: {text: Follow affiliations}}]
  unsubscribe_from_user_b: [{tap: {text: User B}}, {tap: {text: Stop following}}]
  affiliate_user_b: [{tap: {text: User B}}, {tap: {text: Affiliate to}}, {tap: {text: Group A}}]
  deaffiliate_user_b: [{tap: {text: User B}}, {tap: {text: De-affiliate from}}, {tap: {text: Group A}}]
  ask_user_b_to_affiliate: [{tap: {text: User B}}, {tap: {text: Ask to affiliate to}}, {tap: {text: Group A}}]
  accept_affiliation_request: {tap: {text: Accept}}
  change_remote_group: [{tap: {text: User C}}, {tap: {text: Select group}}, {tap: {text: Group A}}]

  # Service settings
  subscribe_to_settings: [{tap: {description: Menu}}, {tap: {text: Follow settings}}]
  resubscribe_to_settings: [{tap: {description: Menu}}, {tap: {text: Refresh settings}}]
  unsubscribe_from_settings: [{tap: {description: Menu}}, {tap: {text: Stop following settings}}]

  # Group management
  create_group: [{tap: {text: New group}}, {tap: {text: User C}}, {tap: {text: User D}}, {tap: {text: Create}}]
  create_temporary_group: [{tap: {text: Regroup}}, {tap: {text: Group A}}, {tap: {text: Group B}}, {tap: {text: Create}}]
  tear_down_temporary_group: [{tap: {text: Group T}}, {tap: {text: Tear down}}]

# adb has one finger. These are used while it is on the talk key.
while_holding:
  end_call: {send: {broadcast: org.example.mcx.END_CALL}}

checks:
  registered: {text: Registered}
  emergency: {id: emergency_banner}
  emergency_alert: {text: Alert from User B}
  emergency_alert_cancelled: {text: Alert cancelled}

  # Calls
  incoming_call: {contains: Incoming call}
  call_established: {text: Connected}
  call_ended: {text: Call ended}
  broadcast_call: [{text: Connected}, {text: Broadcast}]
  multi_talker_call: {text: Several talkers}
  emergency_call: {text: Emergency call}
  imminent_peril_call: {text: Imminent peril call}
  normal_call:
    - {text: Connected}
    - {text: Emergency call, or: {text: Imminent peril call}, absent: true}

  # Floor control and transmission control
  transmission_granted: {text: You may talk}
  transmission_rejected: {contains: denied}
  transmission_queued: {contains: queued}
  transmission_revoked: {contains: revoked}
  floor_request_timeout: {text: No answer from the server}
  floor_overridden: {contains: talks over you}
  reception_by_other: {contains: is watching}
  transmission_announced: {contains: is transmitting}
  reception_granted: {id: remote_video}
  broadcast_reception: [{id: remote_video}, {text: Broadcast}]
  reception_ended: {text: Reception ended}
  reception_overridden: {contains: overridden}
  transmission_ended_by_other: {text: Transmission ended}

  # Affiliation and groups
  affiliated: {text: Affiliated to Group A}
  not_affiliated: {text: No affiliations}
  user_b_affiliated: {text: User B is in Group A}
  user_b_not_affiliated: {text: User B is in no group}
  affiliation_request: {contains: asks you to affiliate}
  affiliation_request_delivered: {text: Request delivered}
  group_b_listed: {text: Group B}
  temporary_group_listed: {text: Group T}
  temporary_group_removed: [{text: Group A}, {text: Group T, absent: true}]

# What stands under mcptt or mcvideo holds only in the cases of that service, and comes first there.
mcptt:
  checks:
    transmission_announced: {contains: is talking}
