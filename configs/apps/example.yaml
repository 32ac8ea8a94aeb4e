# How the android driver works one client. docs/android.md has the rules.
# The package, the ids and the texts stand for your client's: mcxbench screen prints those.
# A case is skipped if it needs an action that is not here. mcxbench doctor names what is missing.
format: 1
package: org.example.mcx
activity: .MainActivity

actions:
  # For the authorisation cases. Use it only if the client's provisioning survives it.
  # clear_client: {app: clear}
  group_call:
    - tap: {text: Group A}
    - tap: {id: call}
  manual_group_call: [{tap: {text: Group A}}, {tap: {id: call_manual}}]
  emergency_group_call: [{tap: {text: Group A}}, {hold: {id: emergency}, for: 3s}]
  imminent_peril_group_call: [{tap: {text: Group A}}, {tap: {id: imminent_peril}}]
  broadcast_group_call: [{tap: {text: Group A}}, {tap: {id: broadcast}}]
  temporary_group_call: [{tap: {text: Group T}}, {tap: {id: broadcast}}]
  chat_call: [{tap: {text: Group A}}, {tap: {id: join}}]
  emergency_chat_call: [{tap: {text: Group A}}, {hold: {id: emergency}, for: 3s}]
  imminent_peril_chat_call: [{tap: {text: Group A}}, {tap: {id: imminent_peril}}]
  private_call: [{tap: {text: User B}}, {tap: {id: call}}]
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
  request_reception: {tap: {text: Watch}}
  end_reception: {tap: {text: Stop watching}}
  affiliate: [{tap: {text: Group A}}, {tap: {text: Affiliate}}]
  deaffiliate: [{tap: {text: Group A}}, {tap: {text: De-affiliate}}]

# adb has one finger. These are used while it is on the talk key.
while_holding:
  end_call: {send: {broadcast: org.example.mcx.END_CALL}}

checks:
  registered: {text: Registered}
  emergency: {id: emergency_banner}
  incoming_call: {contains: Incoming call}
  call_established: {text: Connected}
  emergency_call: {text: Emergency call}
  imminent_peril_call: {text: Imminent peril call}
  normal_call:
    - {text: Connected}
    - {text: Emergency call, or: {text: Imminent peril call}, absent: true}
  transmission_granted: {text: You may talk}
  transmission_rejected: {contains: denied}
  transmission_queued: {contains: queued}
  transmission_revoked: {contains: revoked}
  reception_by_other: {contains: is watching}
  transmission_announced: {contains: is transmitting}
  reception_granted: {id: remote_video}
  broadcast_reception: [{id: remote_video}, {text: Broadcast}]
  reception_ended: {text: Reception ended}
  reception_overridden: {contains: overridden}
  transmission_ended_by_other: {text: Transmission ended}
