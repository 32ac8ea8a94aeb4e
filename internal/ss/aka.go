package ss

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"net/netip"
	"slices"
	"strings"

	"github.com/icholy/digest"

	"mcxbench/internal/security/aka"
	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/sipmsg"
)

// sqnStep leaves the five bits of IND alone (TS 33.102 C.3.2).
const sqnStep = 32

// errChallenged is the cause of a 401, which is a step of a registration and no fault.
var errChallenged = errors.New("the client has not answered the challenge")

const (
	// shortestRES is in octets. How much of RES a USIM sends is its maker's choice (TS 34.108 8.1.2.1).
	shortestRES = 4
	// maxChallenges is how many are kept; the oldest that has no answer goes first.
	maxChallenges = 16
)

// challenge is the last one that a SIP stack was given.
type challenge struct {
	aka.Vector
	host          netip.Addr
	other         *otherStack // nil for the client
	nonce, opaque string
	count         int        // the highest nc that was accepted; 0 until it is answered
	agreement     *Agreement // nil without sec-agree
}

func (s *Server) card() aka.Card {
	return aka.Card{K: s.settings.USIM.K, OPc: (*[16]byte)(s.settings.USIM.OPc)}
}

// checkAKA is HTTP digest AKA (RFC 3310, TS 33.203 6.1). It returns the challenge that was answered.
func (s *Server) checkAKA(in *sipstack.Incoming, impi string, other *otherStack) (*challenge, *refusal) {
	got, err := sipmsg.ParseCredentials(in.Request.Get("Authorization"))
	if err != nil {
		return nil, s.newChallenge(in, other)
	}
	if !sipmsg.SamePrivateIdentity(got.Username, impi) {
		return nil, refuse(403, "Forbidden", "its user name %.100q is not identities.impi, %s", got.Username, impi)
	}
	host := in.Packet.Peer.Addr.Addr()
	i := slices.IndexFunc(s.challenges, func(c *challenge) bool { return c.nonce == got.Nonce && c.host == host && c.other == other })
	if i < 0 {
		return nil, s.newChallenge(in, other)
	}
	return s.challenges[i], s.checkAnswer(in, got, s.challenges[i])
}

func (s *Server) checkAnswer(in *sipstack.Incoming, got *digest.Credentials, c *challenge) *refusal {
	m := in.Request
	// A client repeats its last answer when it refreshes. Only the security associations make that safe.
	if c.count > 0 && !in.Protected() && (c.agreement != nil || got.Nc <= c.count) {
		return s.newChallenge(in, c.other)
	}
	params, _ := sipmsg.DigestParams(m.Get("Authorization")) // got came from the same
	if auts, resynchronises := params["auts"]; resynchronises {
		token, _ := base64.StdEncoding.DecodeString(auts)
		if len(token) != 14 {
			return refuse(403, "Forbidden", "its auts is not 14 octets in base64")
		}
		sqn, err := s.card().Resynchronise(c.RAND, [14]byte(token))
		if err != nil {
			return refuse(403, "Forbidden", "its auts: %w", err)
		}
		s.sqn = sqn
		s.record.Notef("the USIM asked to resynchronise, to SQN %d", s.sqn)
		return s.newChallenge(in, c.other)
	}
	if got.Response == "" {
		return refuse(403, "Forbidden", "the USIM rejects the AKA challenge, so its keys are not usim.k and usim.opc")
	}
	if refused := s.checkRealm(got); refused != nil {
		return refused
	}
	if !c.isAnsweredBy(m, got) {
		return refuse(403, "Forbidden", "its AKA response is wrong, though the USIM took the challenge")
	}
	if refused := c.agreement.check(in, c.count == 0); refused != nil {
		return refused
	}
	c.count = max(got.Nc, 1)
	return nil
}

func (c *challenge) isAnsweredBy(m *sipmsg.Message, got *digest.Credentials) bool {
	return slices.ContainsFunc(c.passwords(), func(password string) bool { return rightDigest(m, got, password) })
}

// passwords are RES in each length that a USIM may give it.
func (c *challenge) passwords() (all []string) {
	for n := len(c.RES); n >= shortestRES; n-- {
		all = append(all, string(c.RES[:n]))
	}
	return all
}

// newChallenge replaces the challenge of one SIP stack, and leaves those of the others.
func (s *Server) newChallenge(in *sipstack.Incoming, other *otherStack) *refusal {
	c := &challenge{host: in.Packet.Peer.Addr.Addr(), other: other, opaque: rand.Text()}
	s.dropChallenges(func(old *challenge) bool { return old.host == c.host && old.other == other })
	if len(s.challenges) == maxChallenges {
		unanswered := slices.IndexFunc(s.challenges, func(old *challenge) bool { return old.count == 0 })
		s.dropChallenge(s.challenges[max(unanswered, 0)])
	}
	s.sqn += sqnStep
	for c.RES == nil || bytes.IndexByte(c.RES, 0) >= 0 { // many stacks take RES for a C string
		rand.Read(c.RAND[:])
		c.Vector = s.card().Vector(c.RAND, s.sqn, 0)
	}
	c.nonce = base64.StdEncoding.EncodeToString(slices.Concat(c.RAND[:], c.AUTN[:]))
	header := digest.Challenge{Realm: string(s.settings.IMS.Domain), Nonce: c.nonce, Opaque: c.opaque, Algorithm: "AKAv1-MD5", QOP: []string{"auth"}}
	var refused *refusal
	if c.agreement, refused = s.agree(in, c.Vector); refused != nil {
		return refused
	}
	s.challenges = append(s.challenges, c)
	refused = refuse(401, "Unauthorized", "%w%s", errChallenged, c.agreement.hint()).with("WWW-Authenticate", header.String())
	if c.agreement != nil {
		refused = refused.with("Security-Server", sipmsg.Join(c.agreement.Server))
	}
	return refused
}

func (s *Server) dropChallenges(match func(*challenge) bool) {
	for _, c := range slices.Clone(s.challenges) {
		if match(c) {
			s.dropChallenge(c)
		}
	}
}

// dropChallenge removes its security associations too. c may be nil, or dropped already.
func (s *Server) dropChallenge(c *challenge) {
	i := slices.Index(s.challenges, c)
	if i < 0 {
		return
	}
	s.challenges = slices.Delete(s.challenges, i, i+1)
	if g := c.agreement; g != nil && g.remove != nil {
		s.protected.DisconnectFrom(netip.AddrPortFrom(g.Remote.Addr, g.Remote.PortC), netip.AddrPortFrom(g.Remote.Addr, g.Remote.PortS))
		if err := g.remove(); err != nil {
			s.record.Warnf("the IPsec associations could not be removed: %v", err)
		}
	}
}

// SetIMSI tells the SS what the handset's modem says. usim.imsi overrules it.
func (s *Server) SetIMSI(imsi settings.IMSI) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.imsi = cmp.Or(s.settings.USIM.IMSI, imsi)
}

// IMSI is the handset's, or empty if that is not known.
func (s *Server) IMSI() settings.IMSI {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.imsi
}

// IsTemporary is true of the identity that a handset with no ISIM registers (TS 23.003 13.4B). An empty imsi stands for any.
func IsTemporary(uri sipmsg.URI, imsi settings.IMSI) bool {
	return strings.HasSuffix(uri.Host, ".3gppnetwork.org") && uri.User != "" && (imsi == "" || uri.User == string(imsi))
}
