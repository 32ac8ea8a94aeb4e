package call

import (
	"crypto/rand"
	"slices"

	"mcxbench/internal/media"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/stun"
)

// addICE makes the SS a lite agent (RFC 5245 4.2). The table has no credentials, so only a client that gives its
// own gets them.
func (c *Call) addICE(d *sdp.Session) {
	d.Add('a', "ice-lite")
	if c.icePass == "" {
		c.iceUser, c.icePass = rand.Text()[:8], rand.Text()
	}
	if c.remote != nil && hasICECredentials(c.remote) {
		d.Add('a', "ice-ufrag:%s", c.iceUser)
		d.Add('a', "ice-pwd:%s", c.icePass)
	}
}

func hasICECredentials(d *sdp.Session) bool {
	inMedia := func(m sdp.Media) bool { return len(m.Named('a', "ice-ufrag")) > 0 }
	return len(d.Named('a', "ice-ufrag")) > 0 || slices.ContainsFunc(d.Media, inMedia)
}

// addCandidates does nothing outside a pre-established session.
func (c *Call) addCandidates(m *sdp.Media, foundation, components int) {
	if !c.usesICE() {
		return
	}
	const hostPriority = 2130706431 // of the first component (RFC 5245 4.1.2.1)
	for i := range components {
		m.Add('a', "candidate:%d %d UDP %d %s %d typ host", foundation, i+1, hostPriority-i, c.config.Local, int(m.Port)+i)
	}
}

// answerCheck answers a connectivity check.
func (c *Call) answerCheck(p media.Packet) {
	if stun.IsBindingRequest(p.Data) {
		_ = c.media.Reply(p, stun.BindingResponse(p.Data, p.Remote, c.icePass)) // the client repeats its check
	}
}
