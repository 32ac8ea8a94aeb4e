package ss

import (
	"bytes"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"regexp"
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

// challenge is the last one that the bench's USIM was given.
type challenge struct {
	aka.Vector
	nonce, opaque string
	count         int        // the highest nc that was accepted; 0 until it is answered
	agreement     *Agreement // nil without sec-agree
}

var autsParameter = regexp.MustCompile(`(?i)\bauts\s*=\s*"([^"]*)"`)

func (s *Server) card() aka.Card {
	return aka.Card{K: s.settings.USIM.K, OPc: (*[16]byte)(s.settings.USIM.OPc)}
}

// checkAKA is HTTP digest AKA (RFC 3310, TS 33.203 6.1).
func (s *Server) checkAKA(in *sipstack.Incoming, impi string) *refusal {
	m, c := in.Request, s.challenge
	got, err := digest.ParseCredentials(m.Get("Authorization"))
	if err == nil && got.Username != impi {
		return refuse(403, "Forbidden", "its user name %.100q is not identities.impi, %s", got.Username, impi)
	}
	// A client repeats its last answer when it refreshes. Only the security associations make that safe.
	if err != nil || c == nil || got.Nonce != c.nonce || c.count > 0 && !in.Protected() && (c.agreement != nil || got.Nc <= c.count) {
		return s.newChallenge(in)
	}
	if auts := autsParameter.FindStringSubmatch(m.Get("Authorization")); auts != nil {
		token, _ := base64.StdEncoding.DecodeString(auts[1])
		if len(token) != 14 {
			return refuse(403, "Forbidden", "its auts is not 14 octets in base64")
		}
		sqn, err := s.card().Resynchronise(c.RAND, [14]byte(token))
		if err != nil {
			return refuse(403, "Forbidden", "its auts: %w", err)
		}
		s.sqn = sqn
		s.record.Notef("the USIM asked to resynchronise, to SQN %d", s.sqn)
		return s.newChallenge(in)
	}
	if got.Response == "" {
		return refuse(403, "Forbidden", "the USIM rejects the AKA challenge, so its keys are not usim.k and usim.opc")
	}
	if !s.rightDigest(m, got, string(c.RES)) {
		return refuse(403, "Forbidden", "its AKA response is wrong, though the USIM took the challenge")
	}
	if refused := c.agreement.check(in, c.count == 0); refused != nil {
		return refused
	}
	c.count = max(got.Nc, 1)
	return nil
}

func (s *Server) newChallenge(in *sipstack.Incoming) *refusal {
	s.dropChallenge()
	s.sqn += sqnStep
	c := &challenge{opaque: rand.Text()}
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
	s.challenge, refused = c, refuse(401, "Unauthorized", "%w%s", errChallenged, c.agreement.hint()).with("WWW-Authenticate", header.String())
	if c.agreement != nil {
		refused = refused.with("Security-Server", sipmsg.Join(c.agreement.Server))
	}
	return refused
}

func (s *Server) dropChallenge() {
	if c := s.challenge; c != nil && c.agreement != nil && c.agreement.remove != nil {
		s.protected.Disconnect()
		if err := c.agreement.remove(); err != nil {
			s.record.Warnf("the IPsec associations could not be removed: %v", err)
		}
	}
	s.challenge = nil
}

// IsTemporary is true of the identity that a handset with no ISIM registers (TS 23.003 13.4B). An empty imsi stands for any.
func IsTemporary(uri sipmsg.URI, imsi settings.IMSI) bool {
	return strings.HasSuffix(uri.Host, ".3gppnetwork.org") && uri.User != "" && (imsi == "" || uri.User == string(imsi))
}
