package mikey

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"time"
	"unicode/utf8"

	"mcxbench/internal/security/eccsi"
	"mcxbench/internal/security/identity"
	"mcxbench/internal/security/sakke"
)

// Open checks that the message is from and to these users of one KMS, and recovers the key.
// The recipient's keys must be those for m.Time. The caller judges that time and the key's purpose.
func (m *Message) Open(c identity.Certificate, from string, to identity.KeySet) (Key, error) {
	if err := m.Check(c, from, to); err != nil {
		return Key{}, err
	}
	if err := m.Verify(c, from); err != nil {
		return Key{}, err
	}
	return m.Decapsulate(c, to)
}

// Check is the part of Open that needs no arithmetic.
func (m *Message) Check(c identity.Certificate, from string, to identity.KeySet) error {
	recipient := c.UID(to.UserURI, c.PeriodNumber(m.Time))
	return cmp.Or(
		m.checkForm(),
		m.checkAlgorithms(),
		m.checkID("IDRkmsi", c.URI, nil, RoleInitiatorKMS),
		m.checkID("IDRkmsr", c.URI, nil, RoleResponderKMS),
		m.checkSender(c, from),
		m.checkID("IDRr", to.UserURI, recipient[:], RoleResponder, RoleResponderUID),
		checkPeriod(c, to, m.Time),
	)
}

// Names reports whether IDRi is that user.
func (m *Message) Names(c identity.Certificate, from string) bool {
	return m.checkSender(c, from) == nil
}

func (m *Message) checkSender(c identity.Certificate, from string) error {
	sender := c.UID(from, c.PeriodNumber(m.Time))
	return m.checkID("IDRi", from, sender[:], RoleInitiator, RoleInitiatorUID)
}

// Verify is the part of Open that checks the signature.
func (m *Message) Verify(c identity.Certificate, from string) error {
	sender := c.UID(from, c.PeriodNumber(m.Time))
	if err := eccsi.Verify(c.PubAuthKey, sender[:], m.signed, m.signature); err != nil {
		return fmt.Errorf("MIKEY signature of %q: %w", from, err)
	}
	return nil
}

// Decapsulate is the part of Open that recovers the key. By itself it says nothing of who sent that.
func (m *Message) Decapsulate(c identity.Certificate, to identity.KeySet) (Key, error) {
	recipient := c.UID(to.UserURI, c.PeriodNumber(m.Time))
	secret, err := sakke.Decapsulate(c.PubEncKey, recipient[:], to.DecryptKey, m.encapsulated)
	if err != nil {
		return Key{}, fmt.Errorf("MIKEY key for %q: %w", to.UserURI, err)
	}
	key := Key{ID: m.CSBID, Key: secret, Rand: bytes.Clone(m.rand)}
	if key.Purpose() == GMK {
		key.ID = GUKID(key, to.UserURI) // The same salt takes a GUK-ID back.
	}
	if key.Purpose() == PCK {
		key.ROCRates = m.rocRates()
	}
	return key, nil
}

// SignedIn reports whether the message was signed with that user's keys of that period, whatever its timestamp says.
func (m *Message) SignedIn(c identity.Certificate, from string, period uint64) bool {
	sender := c.UID(from, period)
	return eccsi.Verify(c.PubAuthKey, sender[:], m.signed, m.signature) == nil
}

func (m *Message) checkAlgorithms() error {
	for _, field := range []struct {
		name      string
		got, want int
	}{
		{"PRF", m.PRF, prfSHA256},
		{"SAKKE parameter set", m.parameterSet, parameterSet},
		{"SAKKE ID scheme", m.scheme, schemeUID},
		{"signature type", m.signatureType, signECCSI},
	} {
		if field.got != field.want {
			return fmt.Errorf("MIKEY %s is %d, want %d", field.name, field.got, field.want)
		}
	}
	if len(m.rand) < randSize {
		return fmt.Errorf("MIKEY RAND has %d octets, want at least %d", len(m.rand), randSize)
	}
	return nil
}

// checkID wants a payload in one of the roles, and the URI or its UID in every such payload.
func (m *Message) checkID(name, uri string, uid []byte, roles ...int) error {
	found := false
	for _, id := range m.ids {
		switch {
		case !slices.Contains(roles, id.role):
		case id.kind != idTypeURI:
			return fmt.Errorf("MIKEY %s has ID type %d, want %d (URI)", name, id.kind, idTypeURI)
		case string(id.data) == uri, uid != nil && bytes.Equal(id.data, uid):
			found = true
		case uid != nil && len(id.data) == len(uid) && !utf8.Valid(id.data):
			return fmt.Errorf("MIKEY %s is the UID %x, want %x for %q", name, id.data, uid, uri)
		default:
			return fmt.Errorf("MIKEY %s is %.200q, want %q", name, id.data, uri)
		}
	}
	if !found {
		return fmt.Errorf("MIKEY %s is missing", name)
	}
	return nil
}

func checkPeriod(c identity.Certificate, k identity.KeySet, at time.Time) error {
	if period := c.PeriodNumber(at); period != k.PeriodNumber {
		return fmt.Errorf("MIKEY timestamp %s is in key period %d, but the keys of %q are for period %d", at.UTC().Format(time.RFC3339), period, k.UserURI, k.PeriodNumber)
	}
	return nil
}
