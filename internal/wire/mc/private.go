package mc

import "mcxbench/internal/wire/sdp"

// Private is a sort of call between two users. The zero value is a group call.
type Private string

// The sorts of private call, as case files name them.
const (
	NotPrivate  Private = ""
	PrivateCall Private = "call"
	// In a VideoPull the called user transmits, and in a VideoPush the caller does.
	VideoPull Private = "video_pull"
	VideoPush Private = "video_push"
	// In a RemoteAmbient call the called client transmits, and its user must not learn of that.
	RemoteAmbient Private = "remote_ambient"
	// In a LocalAmbient call the caller's client transmits, and shows no sign of that.
	LocalAmbient Private = "local_ambient"
)

// AmbientType is how an info body tells the two ambient calls apart. It is empty for any other call.
func (p Private) AmbientType() string {
	switch p {
	case RemoteAmbient:
		return "remote-init"
	case LocalAmbient:
		return "local-init"
	default:
		return ""
	}
}

// IsAmbient reports whether one user watches or listens to the other.
func (p Private) IsAmbient() bool { return p.AmbientType() != "" }

// Observes reports whether the called user, or else the caller, is the one who is watched or listened to.
func (p Private) Observes(called bool) bool {
	return called && p == RemoteAmbient || !called && p == LocalAmbient
}

// AmbientDirection is that of the ambient stream in the called user's SDP, or else in the caller's
// (TS 24.379 6.2.1 and 6.2.2).
func (p Private) AmbientDirection(called bool) string {
	if p.Observes(called) {
		return sdp.SendOnly
	}
	return sdp.RecvOnly
}

// NullAlert is the Alert-Info that asks a client to give its user no sign of a call (TS 24.281 15.2.1.2).
const NullAlert = "<file:///dev/null>"

// CalleeTransmits reports whether the call itself asks the called client to transmit.
func (p Private) CalleeTransmits() bool { return p == VideoPull || p == RemoteAmbient }

// PrivateProfile is what differs between the services in private calls.
type PrivateProfile struct {
	// SessionTypes has the session-type of each sort that the service has.
	SessionTypes map[Private]string
	// CallerSession and CalleeSession are the crypto session IDs of each user's media (TS 33.180 E.1.3).
	CallerSession, CalleeSession byte
	// ForcedMode is the Priv-Answer-Mode that forces an answer.
	ForcedMode string

	// AmbientClause is the client's procedure for originating an ambient call, in the service's Spec.
	AmbientClause string
	// AmbientStream is the kind of the stream that goes one way in it.
	AmbientStream string
	// AmbientTypeElement stands in the anyExt of the info body.
	AmbientTypeElement string
	// AmbientReleaseTag is the Feature-Caps indicator without which a client may not end an ambient call.
	AmbientReleaseTag string
}

var privateProfiles = map[Service]PrivateProfile{
	MCPTT: {
		SessionTypes: map[Private]string{
			PrivateCall:   "private",
			RemoteAmbient: "ambient-listening",
			LocalAmbient:  "ambient-listening",
		},
		ForcedMode:         "Auto",
		AmbientClause:      "11.1.6.2.1.1",
		CallerSession:      0,
		CalleeSession:      1,
		AmbientStream:      "audio",
		AmbientTypeElement: "ambient-listening-type",
		AmbientReleaseTag:  "+g.3gpp.mcptt.ambient-listening-call-release",
	},
	MCVideo: {
		SessionTypes: map[Private]string{
			PrivateCall:   "private",
			VideoPull:     "one-to-one video pull",
			VideoPush:     "one-to-one video push",
			RemoteAmbient: "ambient-viewing",
		},
		ForcedMode:         "Auto;require",
		AmbientClause:      "15.2.1.1",
		CallerSession:      2,
		CalleeSession:      3,
		AmbientStream:      "video",
		AmbientTypeElement: "ambient-viewing-type",
		AmbientReleaseTag:  "+g.3gpp.mcvideo.ambient-viewing-call-release",
	},
}

// Private returns the service's data for private calls, which the caller must not change.
func (s Service) Private() PrivateProfile { return privateProfiles[s] }

// Has reports whether the service has a sort of call.
func (p PrivateProfile) Has(sort Private) bool { return p.SessionTypes[sort] != "" }

// SortOf returns the sort of call that has a session-type and an ambient type. It is NotPrivate for any other.
func (p PrivateProfile) SortOf(sessionType, ambientType string) Private {
	for sort, own := range p.SessionTypes {
		if own == sessionType && (!sort.IsAmbient() || sort.AmbientType() == ambientType) {
			return sort
		}
	}
	return NotPrivate
}
