package defaults

import (
	"encoding/json"
	"os"
	"regexp"
	"strings"
	"testing"

	"mcxbench/internal/security/mikey"
	"mcxbench/internal/template"
	"mcxbench/internal/testenv"
)

// vendorsUploads are the published messages that carry a CSK, in base64: Softil's, Alea's and Streamwide's.
func vendorsUploads(t *testing.T) (uploads []string) {
	t.Helper()
	data, err := os.ReadFile(testenv.Shared(t, "vectors/streamwide/i_messages.json"))
	testenv.Check(t, err)
	var samples []struct{ Base64 string }
	testenv.Check(t, json.Unmarshal(data, &samples))
	page, err := os.ReadFile(testenv.Shared(t, "vectors/streamwide/StreamwideTestVectors.md"))
	testenv.Check(t, err)
	for _, found := range regexp.MustCompile(`I-MESSAGE *: (?:mikey )?(\S+)`).FindAllStringSubmatch(string(page), -1) {
		samples = append(samples, struct{ Base64 string }{found[1]})
	}
	for _, sample := range samples {
		text := strings.TrimPrefix(sample.Base64, "mikey ")
		m, err := mikey.Parse(mikey.Unwrap([]byte(text)))
		testenv.Check(t, err)
		if (mikey.Key{ID: m.CSBID}).Purpose() == mikey.CSK {
			uploads = append(uploads, text)
		}
	}
	return uploads
}

func TestVendorsUploadsFitTheTable(t *testing.T) {
	const hidden = "MIKEY IDRi ID Role, MIKEY IDRi ID data, MIKEY IDRr ID Role, MIKEY IDRr ID data"
	wantWaived := []string{"", hidden, hidden + ", MIKEY other payloads"}
	uploads := vendorsUploads(t)
	if len(uploads) != len(wantWaived) {
		t.Fatalf("got %d messages, want %d", len(uploads), len(wantWaived))
	}
	for i, upload := range uploads {
		s := &template.Subject{}
		s.SetBody(upload)
		// They are for other users and another KMS, so those facts come from the messages.
		facts := template.Facts{}.Set(CSKFacts.Session, MCPTTCryptoSession)
		id := func(role int) template.Selector {
			return template.MIKEYIdentity("", template.MIKEYPayloads(mikey.PayloadIDR, role))
		}
		for fact, field := range map[template.Fact]template.Selector{
			CSKFacts.Sender: id(1), CSKFacts.Recipient: id(2), KMSOfUsers: id(6),
			CSKFacts.SenderUID: id(8), CSKFacts.RecipientUID: id(9),
			VerifiedECCSI: template.MIKEYOctets("", signPayload), OpenedSAKKE: template.MIKEYOctets("", sakkePayload),
		} {
			values, err := field.Get(s)
			testenv.Check(t, err)
			facts = facts.Set(fact, values...)
		}
		results, err := template.Match(cskUploadTable, s, facts)
		testenv.Check(t, err)
		var waived []string
		for _, r := range results {
			if r.Broken() {
				t.Errorf("message %d, %s: got %s, want %s", i, r.Field, r.Got, r.Want)
			}
			if r.Waived {
				waived = append(waived, r.Field)
			}
		}
		if got := strings.Join(waived, ", "); got != wantWaived[i] {
			t.Errorf("message %d: got the waivers of %q, want %q", i, got, wantWaived[i])
		}
	}
}
