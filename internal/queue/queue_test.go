package queue

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nkeys"

	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

func open(t *testing.T, a Access) *Queue {
	t.Helper()
	q, err := Open(t.Context(), a, "phone-1.2")
	testenv.Check(t, err)
	t.Cleanup(q.Close)
	return q
}

func events(note string) []record.Event {
	return []record.Event{{CaseStart: &record.CaseStart{ID: "a"}}, {Note: &record.Note{Text: note}}, {CaseEnd: &record.CaseEnd{Verdict: record.Pass}}}
}

func TestAJobCountsOnceAndItsAttemptMayBeLarge(t *testing.T) {
	ctx, q := t.Context(), open(t, Access{URL: testenv.StartNATS(t).URL()})
	take := func(run string) *Claim {
		claim, err := q.Take(ctx, run, 0)
		testenv.Check(t, err)
		return claim
	}
	for _, run := range []string{"early", "late", "early", "late"} {
		testenv.Check(t, q.Post(ctx, Order{Run: run, Cases: []Case{{ID: "a"}}}, time.Hour))
		testenv.Check(t, q.Add(ctx, run, Job{}))
	}
	first := take("early")
	if first == nil || take("early") != nil {
		t.Fatal("a job that was added twice must come once")
	}
	first.Release()
	var second *Claim
	for second == nil { // the server takes in a release in its own time
		second = take("early")
	}
	large := strings.Repeat("x", 3<<20)
	testenv.Check(t, second.Deliver(ctx, "second", events(large)))
	testenv.Check(t, first.Deliver(ctx, "first", events("too late")))

	receipt, position, err := q.NextReceipt(ctx, "early", 0)
	testenv.Check(t, err)
	got, err := q.Attempt(ctx, "early", *receipt)
	testenv.Check(t, err)
	if more, _, err := q.NextReceipt(ctx, "early", position); more != nil || err != nil || receipt.Bench != "second" || got[1].Note.Text != large {
		t.Errorf("got %+v, and then %+v, %v", receipt, more, err)
	}
	q.Forget(ctx, *receipt)
	_, err = q.Attempt(ctx, "early", *receipt)
	testenv.Fails(t, err, "part 1 of 13 is missing")

	testenv.Check(t, q.Withdraw(ctx, Order{Run: "early", Cases: []Case{{ID: "a"}}}))
	orders, err := q.Orders(ctx, func(err error) { t.Error(err) })
	testenv.Check(t, err)
	info, err := q.stream.Info(ctx)
	testenv.Check(t, err)
	if len(orders) != 1 || orders[0].Run != "late" || info.State.Msgs != 2 || info.State.Consumers != 1 || take("late") == nil {
		t.Errorf("only the other run must be left: %+v, %+v", orders, info.State)
	}
}

func TestARunKeepsItsPlaceWhenItsOrderChanges(t *testing.T) {
	q := open(t, Access{URL: testenv.StartNATS(t).URL()})
	for _, second := range []int64{1, 2, 1} {
		testenv.Check(t, q.Post(t.Context(), Order{Run: fmt.Sprint(second), Submitted: time.Unix(second, 0), Cases: []Case{{ID: "a"}}}, time.Hour))
	}
	if orders, err := q.Orders(t.Context(), func(err error) { t.Error(err) }); err != nil || len(orders) != 2 || orders[0].Run != "1" {
		t.Errorf("got %+v, %v", orders, err)
	}
}

func TestABenchWithTooManyReasonsIsStillHeard(t *testing.T) {
	q, heard := open(t, Access{URL: testenv.StartNATS(t).URL()}), make(chan Offer, 1)
	testenv.Check(t, q.Listen(func(o Offer, _ error) { heard <- o }))
	testenv.Check(t, q.Offer(Offer{Worker: "w", Bench: "b", Refusals: map[string][]string{"a": {"", strings.Repeat("x", MaxMessage)}}}))
	if got := (<-heard).Refusals["a"]; len(got) != 2 || got[0] != "" || got[1] == "" {
		t.Errorf("got %.100q", got)
	}
}

func TestTLSWithAClientCertificateAndAPassword(t *testing.T) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	testenv.Check(t, err)
	template := &x509.Certificate{
		NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: true, BasicConstraintsValid: true,
	}
	template.Subject.CommonName = "queue.example"
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	testenv.Check(t, err)
	keyDER, err := x509.MarshalPKCS8PrivateKey(key)
	testenv.Check(t, err)
	cert := testenv.File(t, "cert.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})))
	keyFile := testenv.File(t, "key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyDER})))
	addr := testenv.StartNATS(t, "--tlsverify", "--tlscert", cert, "--tlskey", keyFile, "--tlscacert", cert, "--user", "lab", "--pass", "sesame").Addr

	open(t, Access{URL: "tls://lab:sesame@" + addr, CA: cert, Cert: cert, Key: keyFile})
	for name, a := range map[string]Access{
		"a wrong password":      {URL: "tls://lab:sesame2@" + addr, CA: cert, Cert: cert, Key: keyFile},
		"an unknown authority":  {URL: "tls://lab:sesame@" + addr, Cert: cert, Key: keyFile},
		"no client certificate": {URL: "tls://lab:sesame@" + addr, CA: cert},
		"a bad URL":             {URL: "tls://lab:sesame%@" + addr},
	} {
		if _, err := Open(t.Context(), a, "a"); err == nil || strings.Contains(err.Error(), "sesame") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestACredentialsFile(t *testing.T) {
	pair := func(kind nkeys.PrefixByte) (nkeys.KeyPair, string) {
		keys, err := nkeys.CreatePair(kind)
		testenv.Check(t, err)
		public, err := keys.PublicKey()
		testenv.Check(t, err)
		return keys, public
	}
	jwt := func(issuer nkeys.KeyPair, subject, claims string) string {
		public, _ := issuer.PublicKey()
		text := base64.RawURLEncoding.EncodeToString
		signed := text([]byte(`{"typ":"JWT","alg":"ed25519-nkey"}`)) + "." + text(fmt.Appendf(nil, `{"iss":%q,"sub":%q,"nats":{"version":2,%s}}`, public, subject, claims))
		signature, err := issuer.Sign([]byte(signed))
		testenv.Check(t, err)
		return signed + "." + text(signature)
	}
	operator, operatorID := pair(nkeys.PrefixByteOperator)
	account, accountID := pair(nkeys.PrefixByteAccount)
	_, systemID := pair(nkeys.PrefixByteAccount)
	user, userID := pair(nkeys.PrefixByteUser)
	const unlimited = `"subs":-1,"data":-1,"payload":-1`
	config := fmt.Sprintf("operator: %q\nsystem_account: %s\nresolver: MEMORY\nresolver_preload: {%[2]s: %q, %s: %q}\n",
		jwt(operator, operatorID, `"type":"operator"`), systemID, jwt(operator, systemID, `"type":"account"`),
		accountID, jwt(operator, accountID, `"type":"account","limits":{"conn":-1,"disk_storage":-1,"streams":-1,"consumer":-1,`+unlimited+`}`))
	url := testenv.StartNATS(t, "-c", testenv.File(t, "nats.conf", config)).URL()
	seed, err := user.Seed()
	testenv.Check(t, err)
	open(t, Access{URL: url, Credentials: testenv.File(t, "lab.creds", fmt.Sprintf(
		"-----BEGIN NATS USER JWT-----\n%s\n------END NATS USER JWT------\n\n-----BEGIN USER NKEY SEED-----\n%s\n------END USER NKEY SEED------\n",
		jwt(account, userID, `"type":"user",`+unlimited), seed))})
	_, err = Open(t.Context(), Access{URL: url}, "a")
	testenv.Fails(t, err, "Authorization")
}

func TestBadMessages(t *testing.T) {
	for text, want := range map[string]string{
		`{"format":2,"body":7}`:                      "a newer mcxbench",
		`{"body":{"run":"a","cases":[{}]}}`:          "no format",
		`{"format":1,"body":{"run":">"}}`:            "not the name of a run",
		`{"format":1,"body":{"run":"a","cases":[]}}`: "0 cases",
		strings.Repeat(" ", MaxMessage+1):            "over the limit",
	} {
		_, err := decode[Order]([]byte(text), MaxMessage)
		testenv.Fails(t, err, want)
	}
	testenv.Fails(t, Order{Run: "a", Cases: []Case{{File: make([]byte, MaxMessage)}}}.Check(), "over the limit")
}

func roundTrip[T body](t *testing.T, data []byte) {
	b, err := decode[T](data, MaxMessage)
	if err != nil && !errors.Is(err, ErrBadMessage) {
		t.Errorf("%v would be tried for ever", err)
	}
	if err == nil {
		testenv.Check(t, b.check())
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte(`{"format":1,"body":{"run":"a","cases":[{"id":"a","file":"YQ=="}],"worker":"w","bench":"b","job":{"lane":1},"parts":[1]}}`))
	f.Add([]byte(`{"format":1,"body":[{"case_start":{"id":"a"}},{"case_end":{"verdict":"pass"}}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, try := range []func(*testing.T, []byte){roundTrip[Order], roundTrip[Job], roundTrip[Offer], roundTrip[Receipt], roundTrip[attempt]} {
			try(t, data)
		}
	})
}
