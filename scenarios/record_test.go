package scenarios

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/record"
	"mcxbench/internal/record/result"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

func journal(t testing.TB, dir string) (events []record.Event) {
	t.Helper()
	testenv.Check(t, record.Read(dir, func(e record.Event) error {
		events = append(events, e)
		return nil
	}))
	return events
}

func TestEveryBodyOfTheSSValidates(t *testing.T) {
	varying := regexp.MustCompile(`<CipherValue>[^<]*`)
	seen := map[string]bool{}
	for _, sets := range []string{"", "mcx.encrypt_xml=false"} {
		dir := t.TempDir()
		onVirtual(t, sets+" mcx.bootstrap=preshared media.hold=0s cells.cell2.tac=2", bench.Options{Dir: dir}, append(selected(t, "*"), sector(t))...)
		for _, e := range journal(t, dir) {
			if e.SIP == nil || !e.SIP.Sent {
				continue
			}
			m, err := sipmsg.Parse([]byte(e.SIP.Text))
			testenv.Check(t, err)
			parts, err := m.Parts()
			testenv.Check(t, err)
			for _, part := range parts {
				name, is3GPP := strings.CutPrefix(part.Type, "application/vnd.3gpp.")
				hasSchema := is3GPP && part.Type != mc.SignedType && !strings.Contains(name, "affiliation-command")
				if shape := varying.ReplaceAllString(string(part.Content), ""); hasSchema && !seen[shape] {
					seen[shape] = true
					testenv.Validate(t, strings.TrimSuffix(name, "+xml")+".xsd", part.Content)
				}
			}
		}
	}
	if len(seen) < 20 {
		t.Errorf("only %d bodies were validated", len(seen))
	}
}

func TestResultsDeriveFromTheJournalAndHoldNoSecret(t *testing.T) {
	secrets := []string{"465b5ce8b199b49faa5f0a2ee238a6bc", "cd63cb71954a9f4e48a5994e37a02baf", strings.Repeat("e06e6510", 8), "hunter2hunter2", strings.Repeat("6183547a", 8)}
	dir, again := t.TempDir(), t.TempDir()
	var console testenv.Output
	allPass(t, onVirtual(t, "usim.k="+secrets[0]+" usim.opc="+secrets[1]+" mcx.trk.id=00000001 mcx.trk.key="+secrets[2]+
		" mcx.login.password="+secrets[3]+" mcx.ink.id=00000002 mcx.ink.key="+secrets[4],
		bench.Options{Dir: dir, Console: &console}, selected(t, "mcvideo/6.9.2")...))
	var rebuilt result.Result
	var at []string
	for _, e := range journal(t, dir) {
		if rebuilt.Take(e); e.AT != nil && e.AT.Kind == "sent" {
			at = append(at, e.AT.Text)
		}
	}
	testenv.Contains(t, strings.Join(at, " "), "AT+CFUN=4 AT+CFUN? AT+CFUN=1 AT+CFUN?", "AT+CATM=1,1 AT+CATM? AT+CUTCR")
	testenv.Check(t, rebuilt.Write(again))

	files, _ := os.ReadDir(dir)
	for _, file := range files {
		data, err := os.ReadFile(filepath.Join(dir, file.Name()))
		testenv.Check(t, err)
		if derived, err := os.ReadFile(filepath.Join(again, file.Name())); err == nil && !bytes.Equal(data, derived) {
			t.Errorf("%s differs from the one that the journal gives", file.Name())
		}
		if file.Name() == "capture-clear.pcapng" {
			data = unpacked(t, filepath.Join(dir, file.Name()))
		}
		if !bytes.Contains(data, []byte("virtual")) && file.Name() != "SHA256SUMS" {
			t.Errorf("%s does not say that the run was virtual", file.Name())
		}
		for _, secret := range secrets {
			if strings.Contains(strings.ToLower(string(data)+console.String()), secret) {
				t.Errorf("%s or the console holds %s", file.Name(), secret)
			}
		}
	}
}
