package mikey

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/security/identity"
	"mcxbench/internal/testenv"
)

// section is one list of names and values in Streamwide's page of vectors.
type section map[string]string

func streamwide(t *testing.T) (c identity.Certificate, users map[string]identity.KeySet, messages []section) {
	t.Helper()
	page, err := os.ReadFile(testenv.Shared(t, "vectors/streamwide/StreamwideTestVectors.md"))
	testenv.Check(t, err)
	users = map[string]identity.KeySet{}
	for _, text := range regexp.MustCompile(`(?m)^(\* KMS|###)`).Split(string(page), -1) {
		s := section{}
		for _, item := range regexp.MustCompile(`(?m)^ +\* (.+?) *: (.+?)\s*$`).FindAllStringSubmatch(text, -1) {
			s[item[1]] = item[2]
		}
		number := func(name string) uint64 {
			n, err := strconv.ParseUint(s[name], 10, 64)
			testenv.Check(t, err)
			return n
		}
		octets := func(name string) []byte {
			value, err := hex.DecodeString(s[name])
			testenv.Check(t, err)
			return value
		}
		switch {
		case s["KmsUri"] != "":
			c = identity.Certificate{URI: s["KmsUri"], Period: number("UserKeyPeriod"), Offset: number("UserKeyOffset"), PubEncKey: octets("PubEncKey"), PubAuthKey: octets("PubAuthKey")}
		case s["UserUri"] != "":
			users[s["UserUri"]] = identity.KeySet{
				UserURI: s["UserUri"], UID: [32]byte(octets("UserID")), PeriodNumber: number("KeyPeriodNo"),
				DecryptKey: octets("UserDecryptKey"), SSK: octets("UserSigningKeySSK"), PVT: octets("UserPubTokenPVT"),
			}
		case s["I-MESSAGE"] != "":
			messages = append(messages, s)
		}
	}
	if len(users) != 4 || len(messages) != 4 {
		t.Fatalf("got %d users and %d messages, want 4 of each", len(users), len(messages))
	}
	return c, users, messages
}

func decode(t *testing.T, text string) []byte {
	t.Helper()
	data, err := base64.StdEncoding.DecodeString(strings.TrimPrefix(text, "mikey "))
	testenv.Check(t, err)
	return data
}

func TestStreamwideMessagesGiveTheirKeys(t *testing.T) {
	c, users, messages := streamwide(t)
	for _, user := range users {
		testenv.Check(t, c.Validate(user))
	}
	for _, s := range messages {
		m, err := Parse(decode(t, s["I-MESSAGE"]))
		testenv.Check(t, err)
		key, err := m.Open(c, s["Initiator URI"], users[s["Responder URI"]])
		testenv.Check(t, err)
		name := map[Purpose]string{GMK: "GMK", PCK: "PCK", CSK: "CSK"}[key.Purpose()]
		if got, want := fmt.Sprintf("%x %08x %x", key.Key, key.ID, key.Rand), s[name]+" "+s[name+"-ID"]+" "+s[name+"-RAND"]; got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
		if got, want := fmt.Sprintf("%08x", GUKID(key, s["Responder URI"])), s["GUK-ID"]; want != "" && got != want {
			t.Errorf("GUK-ID: got %s, want %s", got, want)
		}
		_, err = m.Open(c, "sip:other@example.org", users[s["Responder URI"]])
		testenv.Fails(t, err, "IDRi is the UID", "sip:other@example.org")
	}
}

// Streamwide's parameters name no group, and have a random IV and the date 1.
func TestBareFramingReproducesStreamwidesKeyParameters(t *testing.T) {
	c, users, messages := streamwide(t)
	s := messages[0]
	m, err := Parse(decode(t, s["I-MESSAGE"]))
	testenv.Check(t, err)
	gmk, err := m.Open(c, s["Initiator URI"], users[s["Responder URI"]])
	testenv.Check(t, err)
	want := m.signed[len(m.signed)-2-71 : len(m.signed)-2]
	plain, err := keyParameters(nil)
	testenv.Check(t, err)
	got, err := BareFraming.protect(plain, gmk, m.CSBID, want[12:28], time.Unix(1, 0))
	testenv.Check(t, err)
	if !bytes.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
}

func TestOtherVendorsMessagesParse(t *testing.T) {
	data, err := os.ReadFile(testenv.Shared(t, "vectors/streamwide/i_messages.json"))
	testenv.Check(t, err)
	var samples []struct{ Layout, Base64 string }
	testenv.Check(t, json.Unmarshal(data, &samples))
	if len(samples) != 8 {
		t.Fatalf("got %d messages, want 8", len(samples))
	}
	for _, sample := range samples {
		m, err := Parse(decode(t, sample.Base64))
		testenv.Check(t, err)
		var ids string
		for _, id := range m.ids {
			ids += fmt.Sprintf(" IDR(role%d,type%d,%d)", id.role, id.kind, len(id.data))
		}
		testenv.Contains(t, sample.Layout, fmt.Sprintf("csb=%08x", m.CSBID), fmt.Sprintf("RAND%d%s S", len(m.rand), ids),
			fmt.Sprintf("SAKKE(p%d,id%d,%d)", m.parameterSet, m.scheme, len(m.encapsulated)), fmt.Sprintf("rest %d)", len(m.signature)))
	}
}
