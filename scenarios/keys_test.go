package scenarios

import (
	"cmp"
	"fmt"
	"net/netip"
	"regexp"
	"strings"
	"testing"
	"time"

	"mcxbench/bench"
	"mcxbench/internal/clock"
	"mcxbench/internal/engine"
	"mcxbench/internal/record"
	"mcxbench/internal/security/mikey"
	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// passingTraffic runs the authorisation and a call under a group key. It returns their HTTP, and their SIP decrypted.
func passingTraffic(t *testing.T, sets string) string {
	t.Helper()
	dir := t.TempDir()
	cases := selected(t, "extra/mcvideo-authorisation", "mcvideo/6.1.1.9")
	allPass(t, onVirtual(t, sets, bench.Options{Dir: dir}, cases...))
	var traffic strings.Builder
	for _, e := range journal(t, dir) {
		if e.HTTP != nil {
			traffic.WriteString(e.HTTP.Text)
		}
		if e.SIP != nil {
			traffic.WriteString(e.SIP.Decrypted)
		}
	}
	return traffic.String()
}

// The handset takes longer over each step than a period lasts, so no key set serves it twice.
func TestKeyPeriodsRollOverInMidCase(t *testing.T) {
	t.Parallel()
	traffic := passingTraffic(t, "mcx.key_period=1s virtual.latency=1100ms")
	request := regexp.MustCompile(`POST \S*/keyprov/sip%3Amcvideo-user-a%40example.org/([0-9A-F]{8})[0-9A-F]{8} `)
	seconds := map[string]bool{}
	for _, match := range request.FindAllStringSubmatch(traffic, -1) {
		seconds[match[1]] = true
	}
	if len(seconds) < 4 {
		t.Errorf("the handset asked for the keys of %d periods, want a CSK's and a GMK's in each case", len(seconds))
	}
}

func TestAHandsetThatNamesItsUserAndTheTime(t *testing.T) {
	t.Parallel()
	traffic := passingTraffic(t, "virtual.variations=keys-by-period")
	testenv.Contains(t, traffic, "/keyprov/sip%3Amcptt-user-a%40example.org/")
	testenv.Contains(t, traffic, "/keyprov/sip%3Amcvideo-user-a%40example.org/")
	if strings.Contains(traffic, "/keyprov HTTP") {
		t.Error("it also asked without them")
	}
}

func TestAHandsetWithoutTheKMSSecurityExtension(t *testing.T) {
	t.Parallel()
	traffic := passingTraffic(t, "mcx.kms_security=false")
	testenv.Contains(t, traffic, `<UserSigningKeySSK xsi:type="KeyContentType">[hidden]<`)
	if strings.Contains(traffic, "SignedKmsResponse") {
		t.Error("the KMS signed a response")
	}
}

// Each pattern has the extension's type and length, the message type, 11 octets, the IV, the key's ID,
// and the payload's IEI and length.
func TestTheFramingOfKeyParametersIsASetting(t *testing.T) {
	t.Parallel()
	for sets, want := range map[string]string{
		"":                        `07006AC3.{22}A{16}5{16}.{8}78004702`,
		"mcx.gmk_parameters=bare": `07006943.{22}A{16}5{16}.{8}000046`,
	} {
		if !regexp.MustCompile(want).MatchString(passingTraffic(t, sets)) {
			t.Errorf("with %q no group key has %s", sets, want)
		}
	}
}

func TestMCIDsThatAreNoSIPURIs(t *testing.T) {
	for _, form := range []string{"mc-id-A%02d@example.org", "tel:+1-555-555-01%02d"} {
		t.Run(form, func(t *testing.T) {
			t.Parallel()
			var sets []string
			for _, service := range mc.Services {
				for _, key := range []string{"_id", ".user_b", ".user_c", ".group_a", ".group_b", ".group_t"} {
					sets = append(sets, fmt.Sprintf("identities.%s%s="+form, service, key, len(sets)))
				}
			}
			cases := selected(t, "*authorisation", "mcptt/6.3.2",
				"mcvideo/6.1.1.9", "mcvideo/6.1.1.12", "mcvideo/6.1.3.1", "mcvideo/6.1.4.*")
			allPass(t, onVirtual(t, strings.Join(sets, " "), bench.Options{}, cases...))
		})
	}
}

// uploadCSK registers with a CSK, a minute into key period 1535. It returns the SS's reason to refuse.
func uploadCSK(t *testing.T, stamped, keysOf time.Duration) (problem error) {
	t.Helper()
	s, _, err := settings.Load(settings.Sources{Sets: []string{"ims.auth=none"}})
	testenv.Check(t, err)
	now := time.Date(2026, 1, 30, 0, 1, 0, 0, time.UTC)
	c := clock.NewSkipping(now)
	server, err := ss.Start(ss.Config{Settings: s, Clock: c, Record: record.New(c), Listener: engine.NewInbox("")})
	testenv.Check(t, err)
	defer server.Close()
	server.Watch(func(p ss.Progress) { problem = cmp.Or(problem, p.Problem) })

	const registrar = "sip:ims.example.org"
	keys := server.Core.KMS.KeySet(s.Identities.ServiceID(mc.MCVideo), now.Add(keysOf))
	keys.PeriodNumber = server.Core.KMS.PeriodNumber(now.Add(stamped)) // or SealCSK would not make the mistake
	message, err := mikey.SealCSK(server.Core.KMS.Certificate, keys, registrar, mikey.NewCSK(), now.Add(stamped))
	testenv.Check(t, err)

	client, err := sipstack.Listen(sipstack.Config{Listen: netip.AddrPortFrom(server.Addr().Addr(), 0), Clock: c})
	testenv.Check(t, err)
	defer client.Close()
	m := sipmsg.NewRequest("REGISTER", registrar, string(s.Identities.IMPU), string(s.Identities.IMPU), 70)
	m.Add("Contact", fmt.Sprintf("<sip:%s>;+g.3gpp.mcvideo", client.Addr()))
	m.SetParts(sipmsg.Part{Type: mikey.Type, Content: message})
	var response *sipmsg.Message
	peer := sipstack.Peer{Transport: sipstack.UDP, Addr: server.Addr()}
	_, err = client.Send(peer, m, func(r sipstack.Response) { response = r.Message })
	testenv.Check(t, err)
	testenv.Check(t, c.Sleep(t.Context(), time.Millisecond))
	if response == nil || (response.Status == 200) != (problem == nil) {
		t.Fatalf("got %v, for the reason %v", response, problem)
	}
	return problem
}

func TestACSKAroundARollOver(t *testing.T) {
	const before, yearsAgo = -2 * time.Minute, -3 * 365 * 24 * time.Hour
	testenv.Check(t, uploadCSK(t, 0, 0))
	testenv.Check(t, uploadCSK(t, before, before))
	testenv.Fails(t, uploadCSK(t, 0, before), "keys of period 1534", "2026-01-30T00:01:00Z is in period 1535")
	testenv.Fails(t, uploadCSK(t, yearsAgo, 0), "keys of period 1535, but its timestamp 2023-01-31")
}
