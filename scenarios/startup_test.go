package scenarios

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/testenv"
)

func TestWhatIsRefusedIsNamed(t *testing.T) {
	const expired = "mcx.oauth.token_lifetime=1s virtual.latency=1100ms virtual.faults="
	for _, c := range []struct{ id, sets, verdict, text string }{
		{"mcptt/6.3.2", "virtual.faults=password-in-lower-case", "inconc", "the password is not mcx.login.password"},
		{"mcptt/6.3.2", "virtual.faults=two-from-headers", "inconc", "it needs one From header"},
		{"mcvideo/6.1.1.3", "virtual.faults=ack-with-other-call-id", "fail", "its Call-ID"},
		{"mcptt/6.3.2", "virtual.faults=res-as-hex", "inconc", "its AKA response is wrong"},
		{"mcptt/6.3.2", "virtual.faults=other-ims-key", "inconc", "its keys are not usim.k and usim.opc"},
		{"mcptt/6.3.2", "virtual.faults=challenge-as-verifier", "inconc", "the PKCE code_verifier does not give the code_challenge"},
		{"mcptt/6.3.2", "virtual.faults=truncates-token", "inconc", "its access token was not issued by this bench"},
		{"mcptt/6.3.2", "virtual.faults=untrusted-ca", "inconc", "has the handset got the CA"},
		{"mcptt/6.3.2", "virtual.faults=wrong-signing-key", "inconc", "has no valid signature"},
		{"mcptt/6.3.2", "virtual.faults=csk-to-own-user", "inconc", "its CSK"},
		{"mcptt/6.3.2", expired + "never-refreshes-token", "inconc", "its access token has expired"},
		{"mcvideo/6.1.1.3", "mcx.bootstrap=preshared virtual.faults=unsigned-xml", "fail", "it has no signature part"},
		{"mcvideo/6.9.1", "virtual.faults=deregisters-when-idle", "inconc", "the client de-registers"},
		{"mcptt/6.3.2", "virtual.variations=other-start-up,used-usim", "pass", "resynchronise"},
		{"mcvideo/6.1.1.3", "virtual.faults=control-under-gmk", "fail", "unreadable control packet"},
		{"mcvideo/6.1.1.3", "virtual.faults=media-under-csk", "fail", "key does not open"},
		{"mcvideo/6.1.1.3", "virtual.faults=replays-srtcp", "pass", "SRTCP packet of the handset was refused: SRTCP: replayed packet"},
	} {
		t.Run(c.sets, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			r := onVirtual(t, c.sets, bench.Options{Dir: dir}, selected(t, c.id)...)[0]
			report, err := os.ReadFile(filepath.Join(dir, "report.html"))
			if testenv.Check(t, err); r.Verdict != c.verdict || r.Verdict != "pass" && !strings.Contains(r.Reason, c.text) {
				t.Errorf("got %s: %s", r.Verdict, r.Reason)
			}
			if strings.Contains(r.Reason, "nothing came") || strings.Contains(r.Reason, "no ACK came") {
				t.Errorf("a message that came is reported as silence: %s", r.Reason)
			}
			if !strings.Contains(string(report), c.text) {
				t.Errorf("the report lacks %q", c.text)
			}
		})
	}
}

func TestTheDeviationsOfTheVirtualBench(t *testing.T) {
	dir := t.TempDir()
	allPass(t, onVirtual(t, "", bench.Options{Dir: dir}, selected(t, "mcvideo/6.1.1.9")...))
	var decrypted strings.Builder
	for _, e := range journal(t, dir) {
		if end := e.CaseEnd; end != nil {
			testenv.Contains(t, fmt.Sprint(len(end.Deviations), end.Deviations), "2 [ims.ipsec=false", "the CMW500 has no QCI 69")
		}
		if e.SIP != nil {
			if decrypted.WriteString(e.SIP.Decrypted); strings.Contains(e.SIP.Text, "mcvideo-group-t@") {
				t.Errorf("the group is in clear in %.60q", e.SIP.Text)
			}
		}
	}
	testenv.Contains(t, decrypted.String(), "<mcvideoURI>sip:mcvideo-group-t@example.org<", "on-network-regrouped-GKTPs")
}

// BenchmarkPreamble does not wait, so on an idle machine its time bounds the processor time of the SS
// and the virtual devices together, for both services.
func BenchmarkPreamble(b *testing.B) {
	c, err := Load(testenv.File(b, "own.yaml", "{id: own, title: t, service: mcvideo, purposes: {1: p}, steps: {purposes: 1, expect_silence: 1s}}"))
	testenv.Check(b, err)
	for b.Loop() {
		allPass(b, onVirtual(b, "", bench.Options{}, c))
	}
}
