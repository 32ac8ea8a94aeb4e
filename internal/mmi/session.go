package mmi

import "maps"

// The actions in a pre-established session.
const (
	SessionCall      Name = "session_group_call"
	SessionBroadcast Name = "session_broadcast_call"
	ModifySession    Name = "modify_session"
	ReleaseSession   Name = "release_session"
)

func init() {
	maps.Copy(Actions, map[Name]string{
		SessionCall:      "Call group A, pre-arranged, in the pre-established session, and ask to transmit",
		SessionBroadcast: "Make a broadcast call to group A in the pre-established session, and ask to transmit",
		ModifySession:    "Make the client modify its pre-established session",
		ReleaseSession:   "Make the client release its pre-established session, with any call in it",
	})
}
