package ss

import (
	"crypto/rand"
	"crypto/subtle"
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

// authenticate returns the user that a REGISTER is for, once ims.auth is satisfied.
func (s *Server) authenticate(in *sipstack.Incoming) (settings.User, *refusal) {
	m, auth := in.Request, s.settings.IMS.Auth
	impu := m.Value("To").URI()
	uri, err := sipmsg.ParseURI(impu)
	if err != nil {
		return settings.User{}, refuse(400, "Bad Request", "its To: %.200w", err)
	}
	users := s.settings.Users()
	i := slices.IndexFunc(users, func(u settings.User) bool { return sipmsg.SameURI(string(u.IMPU), impu) })
	switch {
	case i < 0 && auth == settings.AKA && IsTemporary(uri, s.settings.USIM.IMSI):
		return users[0], s.checkAKA(in, uri.User+"@"+uri.Host)
	case i < 0 && auth == settings.None:
		return settings.User{IMPU: settings.URI(impu)}, nil
	case i < 0:
		return settings.User{}, refuse(403, "Forbidden", "it is for %.100s, which is not identities.impu", impu)
	case auth == settings.None:
		return users[i], nil
	case auth == settings.AKA:
		return users[i], s.checkAKA(in, users[i].IMPI)
	}
	return users[i], s.checkDigest(m, users[i])
}

// checkDigest is SIP digest with MD5 (RFC 3261 22.4, TS 33.203 annex N).
func (s *Server) checkDigest(m *sipmsg.Message, user settings.User) *refusal {
	s.mu.Lock()
	defer s.mu.Unlock()
	challenge := digest.Challenge{Realm: string(s.settings.IMS.Domain), Algorithm: "MD5", QOP: []string{"auth"}}
	got, err := digest.ParseCredentials(m.Get("Authorization"))
	i := slices.IndexFunc(s.nonces, func(n *nonce) bool { return err == nil && n.value == got.Nonce && max(got.Nc, 1) > n.count })
	if i < 0 {
		challenge.Nonce, challenge.Stale = rand.Text(), err == nil && got.Response != ""
		s.nonces = append(s.nonces[max(0, len(s.nonces)-maxNonces+1):], &nonce{value: challenge.Nonce})
		return refuse(401, "Unauthorized", "%w", errChallenged).with("WWW-Authenticate", challenge.String())
	}
	// Plain SIP clients send the user part alone.
	if name, _, _ := strings.Cut(user.IMPI, "@"); got.Username != user.IMPI && got.Username != name {
		return refuse(403, "Forbidden", "its user name %.100q is not identities.impi, %s", got.Username, user.IMPI)
	}
	if !s.rightDigest(m, got, user.Password) {
		return refuse(403, "Forbidden", "its digest is wrong, so the client's password is not identities.password")
	}
	s.nonces[i].count = max(got.Nc, 1)
	return nil
}

func (s *Server) rightDigest(m *sipmsg.Message, got *digest.Credentials, password string) bool {
	challenge := digest.Challenge{Realm: string(s.settings.IMS.Domain), Nonce: got.Nonce, Algorithm: "MD5"}
	if got.QOP != "" {
		challenge.QOP = []string{"auth"}
	}
	want, err := digest.Digest(&challenge, digest.Options{Method: m.Method, URI: got.URI, Username: got.Username, Password: password, Count: got.Nc, Cnonce: got.Cnonce})
	return err == nil && subtle.ConstantTimeCompare([]byte(want.Response), []byte(strings.ToLower(got.Response))) == 1
}
