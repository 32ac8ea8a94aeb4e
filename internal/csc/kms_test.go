package csc

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/security/identity"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/kms"
	"mcxbench/internal/wire/mc"
)

// provisioned lists the user and the period of each key set that the KMS gives, or else the status.
func provisioned(t *testing.T, c *Core, path, token string) string {
	t.Helper()
	x, answer := send(t, c.routeProxy, "POST", KMSPath+path, token)
	if x.Step != KMSKeys {
		t.Errorf("%s is the step %q", path, x.Step)
	}
	if answer.problem != nil {
		return fmt.Sprint(answer.status)
	}
	response, err := kms.Parse(answer.body, c.Transport)
	testenv.Check(t, err)
	var sets []string
	for _, set := range response.KeySets {
		testenv.Check(t, c.KMS.Validate(identity.KeySet(set)))
		sets = append(sets, fmt.Sprint(set.UserURI, " ", set.PeriodNumber))
	}
	return strings.Join(sets, ", ")
}

func TestKeySetsFollowTheScopeTheUserAndTheTime(t *testing.T) {
	const ptt, video = "sip:p@example.org", "tel:+15555550100"
	c := open(t, "identities.mcptt_id="+ptt, "identities.mcvideo_id="+video)
	forPTT, forVideo := signIn(t, c, mc.MCPTT).Access, signIn(t, c, mc.MCVideo).Access
	forBoth := signIn(t, c, mc.Services...).Access
	for _, r := range []struct{ path, token, want string }{
		{"keyprov", forPTT, ptt + " 1534"},
		{"keyprov", forVideo, video + " 1534"},
		{"keyprov", forBoth, ptt + " 1534, " + video + " 1534"},
		{"keyprov", signIn(t, c).Access, "403"},
		{"keyprov/sip%3Ap%40EXAMPLE.org", forBoth, ptt + " 1534"},
		{"keyprov/tel:+1-555-555-0100", forBoth, video + " 1534"},
		{"keyprov/sip%3Ap%40example.org", forVideo, "403"},
		{"keyprov/sip%3Aq%40example.org", forBoth, "403"},
		{"keyprov/sip%3Ap%40example.org/D6B4323200000000", forPTT, ptt + " 1389"}, // the time of TS 33.180 D.2.4
		{"keyprov/sip%3Ap%40example.org/ED2672FFFFFFFFFF", forPTT, ptt + " 1534"},
		{"keyprov/sip%3Ap%40example.org/ED26730000000000", forPTT, ptt + " 1535"},
		{"keyprov/sip%3Ap%40example.org/tomorrow", forPTT, "400"},
	} {
		if got := provisioned(t, c, r.path, r.token); got != r.want {
			t.Errorf("%s: got %s, want %s", r.path, got, r.want)
		}
	}

	testenv.Check(t, c.clock.Sleep(t.Context(), 30*24*time.Hour))
	if got := provisioned(t, c, "keyprov", signIn(t, c, mc.MCPTT).Access); got != ptt+" 1535" {
		t.Errorf("after a roll-over: got %s", got)
	}
}

func TestAnIDOfBothServicesHasOneKeySet(t *testing.T) {
	c := open(t, "identities.mcptt_id=a@example.org", "identities.mcvideo_id=a@example.org")
	if got := provisioned(t, c, "keyprov", signIn(t, c, mc.Services...).Access); got != "a@example.org 1534" {
		t.Errorf("got %s", got)
	}
}

func TestKeysInClearStayOutOfTheRecord(t *testing.T) {
	c := open(t, "mcx.kms_security=false")
	_, answer := send(t, c.routeProxy, "POST", KMSPath+"keyprov", signIn(t, c, mc.MCPTT).Access)
	response, err := kms.ParsePlain(answer.body)
	testenv.Check(t, err)
	set, recorded := response.KeySets[0], hide(string(answer.body), "")
	testenv.Check(t, c.KMS.Validate(identity.KeySet(set)))
	for _, private := range [][]byte{set.DecryptKey, set.SSK} {
		if strings.Contains(recorded, fmt.Sprintf("%X", private[:8])) {
			t.Errorf("a private key is in %s", recorded)
		}
	}
}

// A handset is provisioned once, so a stored seed must lead to the same keys in every version.
func TestTheKeysOfASeedNeverChange(t *testing.T) {
	file, err := unstored()
	testenv.Check(t, err)
	file.Seed = []byte("seed")
	stored, err := json.Marshal(file)
	testenv.Check(t, err)
	c := open(t, "mcx.key_dir="+filepath.Dir(testenv.File(t, keyFileName, string(stored))))
	set, gmk := c.KMS.KeySet("sip:a@example.org", c.clock.Now()), c.GMK("sip:g@example.org")
	all := slices.Concat(c.TrK.Key[:], c.InK.Key[:], set.DecryptKey, set.SSK, set.PVT, gmk.Key[:])
	const want = "8fa271aef76a97ba8f10f1fe58adbf810f3548de011bcf3939a871dfbb1833d1"
	if got := fmt.Sprintf("%x", sha256.Sum256(all)); got != want {
		t.Errorf("got the digest %s, want %s", got, want)
	}
}
