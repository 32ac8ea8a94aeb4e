package ss

import (
	"crypto/md5"
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"slices"
	"strings"

	"github.com/icholy/digest"

	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/sipmsg"
)

// maxNonces is how many challenges stay valid; the oldest goes first.
const maxNonces = 256

type nonce struct {
	value string
	count int // the highest nc that was accepted, so that an answer cannot be replayed
}

// subscriber returns the user that a REGISTER is for, with the private identity that goes with its public one.
func (s *Server) subscriber(m *sipmsg.Message) (settings.User, *refusal) {
	auth, impu := s.settings.IMS.Auth, m.Value("To").URI()
	uri, err := sipmsg.ParseURI(impu)
	if err != nil {
		return settings.User{}, refuse(400, "Bad Request", "its To: %.200w", err)
	}
	users := s.settings.Users()
	i := slices.IndexFunc(users, func(u settings.User) bool { return sipmsg.SameURI(string(u.IMPU), impu) })
	switch {
	case i >= 0:
		return users[i], nil
	case s.isHandset(impu):
		users[0].IMPI = uri.User + "@" + uri.Host
		return users[0], nil
	case auth == settings.AKA && IsTemporary(uri, ""):
		return settings.User{}, refuse(403, "Forbidden", "it is for %.100s, and the handset's IMSI is %s", impu, s.IMSI())
	case auth == settings.None && !registersOtherServices(m):
		return settings.User{IMPU: settings.URI(impu)}, nil
	}
	return settings.User{}, refuse(403, "Forbidden", "it is for %.100s, which is not identities.impu", impu)
}

func (s *Server) impu() string { return string(s.settings.Identities.IMPU) }

// isHandset reports whether a public user identity is that of the handset under test.
func (s *Server) isHandset(impu string) bool {
	uri, _ := sipmsg.ParseURI(impu)
	return sipmsg.SameURI(impu, s.impu()) || s.settings.IMS.Auth == settings.AKA && IsTemporary(uri, s.IMSI())
}

// authenticate satisfies ims.auth. The challenge is nil unless that is aka. other is nil for the client.
func (s *Server) authenticate(in *sipstack.Incoming, user settings.User, other *otherStack) (*challenge, *refusal) {
	switch s.settings.IMS.Auth {
	case settings.None:
		return nil, nil
	case settings.AKA:
		return s.checkAKA(in, user.IMPI, other)
	}
	return nil, s.checkDigest(in.Request, user)
}

// checkDigest is SIP digest with MD5 (RFC 3261 22.4, TS 33.203 annex N).
func (s *Server) checkDigest(m *sipmsg.Message, user settings.User) *refusal {
	s.mu.Lock()
	defer s.mu.Unlock()
	challenge := digest.Challenge{Realm: string(s.settings.IMS.Domain), Algorithm: "MD5", QOP: []string{"auth"}}
	got, err := sipmsg.ParseCredentials(m.Get("Authorization"))
	i := slices.IndexFunc(s.nonces, func(n *nonce) bool { return err == nil && n.value == got.Nonce && max(got.Nc, 1) > n.count })
	if i < 0 {
		challenge.Nonce, challenge.Stale = rand.Text(), err == nil && got.Response != ""
		s.nonces = append(s.nonces[max(0, len(s.nonces)-maxNonces+1):], &nonce{value: challenge.Nonce})
		return refuse(401, "Unauthorized", "%w", errChallenged).with("WWW-Authenticate", challenge.String())
	}
	// Plain SIP clients send the user part alone.
	if name, _, _ := strings.Cut(user.IMPI, "@"); !sipmsg.SamePrivateIdentity(got.Username, user.IMPI) && got.Username != name {
		return refuse(403, "Forbidden", "its user name %.100q is not identities.impi, %s", got.Username, user.IMPI)
	}
	if refused := s.checkRealm(got); refused != nil {
		return refused
	}
	if !rightDigest(m, got, user.Password) {
		return refuse(403, "Forbidden", "its digest is wrong, so the client's password is not identities.password")
	}
	s.nonces[i].count = max(got.Nc, 1)
	return nil
}

func (s *Server) checkRealm(got *digest.Credentials) *refusal {
	if realm := string(s.settings.IMS.Domain); !strings.EqualFold(got.Realm, realm) {
		return refuse(403, "Forbidden", "its realm is %.100q, and that of the challenge is %s (ims.domain)", got.Realm, realm)
	}
	return nil
}

func rightDigest(m *sipmsg.Message, got *digest.Credentials, password string) bool {
	return subtle.ConstantTimeCompare([]byte(digestOf(m, got, password)), []byte(strings.ToLower(got.Response))) == 1
}

// digestOf is RFC 2617 3.2.2.1, over the values as they were sent.
func digestOf(m *sipmsg.Message, got *digest.Credentials, password string) string {
	hash := func(fields ...string) string { return fmt.Sprintf("%x", md5.Sum([]byte(strings.Join(fields, ":")))) }
	fields := []string{hash(got.Username, got.Realm, password), got.Nonce}
	if got.QOP != "" {
		params, _ := sipmsg.DigestParams(m.Get("Authorization")) // got came from the same
		fields = append(fields, params["nc"], got.Cnonce, got.QOP)
	}
	return hash(append(fields, hash(m.Method, got.URI))...)
}
