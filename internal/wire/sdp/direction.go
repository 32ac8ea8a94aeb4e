package sdp

// The directions of a stream (RFC 3264 5.1).
const (
	SendRecv = "sendrecv"
	SendOnly = "sendonly"
	RecvOnly = "recvonly"
	Inactive = "inactive"
)

var answeringDirections = []struct{ offered, answered string }{
	{SendRecv, SendRecv}, {SendOnly, RecvOnly}, {RecvOnly, SendOnly}, {Inactive, Inactive},
}

// AnswerDirection adds to an answer's stream the direction that RFC 3264 6.1 demands, unless that is the default.
func (m *Media) AnswerDirection(offer *Session) {
	offered := offer.Find(m.Kind)
	if offered == nil {
		return
	}
	for _, section := range []Section{offered.Section, offer.Section} {
		for _, d := range answeringDirections {
			if len(section.Named('a', d.offered)) == 0 {
				continue
			}
			if d.answered != SendRecv {
				m.Add('a', "%s", d.answered)
			}
			return
		}
	}
}
