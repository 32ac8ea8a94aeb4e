package ss

import (
	"encoding/base64"
	"fmt"
	"testing"

	"github.com/icholy/digest"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/sipmsg"
)

// challenged returns the nonce of a new challenge, and the sequence number in it.
func (c *client) challenged() (nonce string, sqn uint64) {
	t := c.network.t
	t.Helper()
	challenge, err := digest.ParseChallenge(c.exchange(c.register(60), 401).Get("WWW-Authenticate"))
	testenv.Check(t, err)
	data, err := base64.StdEncoding.DecodeString(challenge.Nonce)
	testenv.Check(t, err)
	_, sqn, err = c.network.card().Authenticate([16]byte(data), [16]byte(data[16:]))
	testenv.Check(t, err)
	return challenge.Nonce, sqn
}

func credentials(nonce, rest string) sipmsg.Header {
	return sipmsg.Header{Name: "Authorization", Value: fmt.Sprintf(`Digest username="user-a@ims.example.org", nonce=%q, %s`, nonce, rest)}
}

func TestAWrongAUTSLeavesTheSequenceNumber(t *testing.T) {
	n := start(t, "ims.auth=aka")
	a := n.client(userA)
	nonce, before := a.challenged()
	a.exchange(a.register(60, credentials(nonce, fmt.Sprintf("auts=%q", base64.StdEncoding.EncodeToString(make([]byte, 14))))), 403)
	testenv.Contains(t, n.LastRefusal(), "its auts")
	if _, after := a.challenged(); after <= before {
		t.Errorf("SQN went from %d to %d", before, after)
	}
}

// FuzzRegister gives any text to what reads the credentials and the Security-Client of a REGISTER.
func FuzzRegister(f *testing.F) {
	f.Add(`response="00", qop=auth, nc=00000001, cnonce="c", uri="sip:h"`, "")
	f.Add(`auts="AAAAAAAAAAAAAAAAAAA="`, "")
	f.Add(`nonce=""`, "ipsec-3gpp;alg=hmac-sha-1-96;ealg=null;spi-c=1;spi-s=2;port-c=3;port-s=4")
	f.Fuzz(func(t *testing.T, rest, securityClient string) {
		if len(rest)+len(securityClient) > 4096 {
			return
		}
		n := start(t, "ims.auth=aka")
		a := n.client(userA)
		nonce, _ := a.challenged()
		var response *sipmsg.Message
		m := a.register(60, credentials(nonce, rest), sipmsg.Header{Name: "Security-Client", Value: securityClient})
		a.request(m, func(r sipstack.Response) { response = r.Message })
		if response == nil || response.Status/100 != 4 {
			t.Errorf("got %v, want a refusal", response)
		}
	})
}
