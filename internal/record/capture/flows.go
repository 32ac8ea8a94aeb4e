package capture

import "net/netip"

// maxFlows is how many directions of TCP connections are sure to be remembered. A night has many thousands.
const maxFlows = 1024

// flow is one direction of a TCP connection.
type flow struct{ from, to netip.AddrPort }

// sequences holds the next sequence number of the flows that were used last.
type sequences struct {
	recent, older map[flow]uint32
	total         uint32
}

// advance returns the number of a flow's next byte, and counts n more. A new flow begins past all that
// went before: if its ports were used by one that is forgotten, a reader sees a gap and no retransmission.
func (s *sequences) advance(f flow, n int) uint32 {
	next, known := s.recent[f]
	if !known {
		if next, known = s.older[f]; !known {
			next = s.total + 1
		}
		if s.recent == nil || len(s.recent) == maxFlows {
			s.older, s.recent = s.recent, map[flow]uint32{}
		}
	}
	s.recent[f], s.total = next+uint32(n), s.total+uint32(n)
	return next
}
