package main

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gopacket/gopacket/pcapgo"
	protocol "github.com/influxdata/line-protocol"

	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

// releasedData is what that release stored. Its README says how it was made.
const releasedData = "testdata/69cde64"

// releasedLab unpacks the released data into a new folder, as a user would have it.
func releasedLab(t *testing.T) string {
	t.Helper()
	lab := t.TempDir()
	testenv.Check(t, os.CopyFS(lab, os.DirFS(releasedData)))
	testenv.Check(t, filepath.WalkDir(lab, func(path string, _ fs.DirEntry, err error) error {
		unpacked, packed := strings.CutSuffix(path, ".gz")
		if err != nil || !packed {
			return err
		}
		return errors.Join(os.WriteFile(unpacked, gunzipped(t, path), 0o600), os.Remove(path))
	}))
	for _, run := range []string{"finished", "killed"} {
		editPlan(t, filepath.Join(lab, run), func(p planFile) {
			p.top["bench_file"] = toJSON(t, filepath.Join(lab, "lab.yaml"))
		})
	}
	return lab
}

func fileBytes(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	testenv.Check(t, err)
	return data
}

func gunzipped(t *testing.T, path ...string) []byte {
	t.Helper()
	reader, err := gzip.NewReader(bytes.NewReader(fileBytes(t, path...)))
	testenv.Check(t, err)
	data, err := io.ReadAll(reader)
	testenv.Check(t, err)
	return data
}

// keepsJSON fails the test unless now has every value of released. An object may have gained members.
func keepsJSON(t *testing.T, path string, released, now json.RawMessage) {
	t.Helper()
	var oldMembers, newMembers jsonObject
	var oldItems, newItems []json.RawMessage
	switch {
	case now == nil:
		t.Errorf("%s is gone; it was %s", path, released)
	case released[0] == '{':
		testenv.Check(t, errors.Join(json.Unmarshal(released, &oldMembers), json.Unmarshal(now, &newMembers)))
		for name, member := range oldMembers {
			keepsJSON(t, path+"."+name, member, newMembers[name])
		}
	case released[0] == '[':
		testenv.Check(t, errors.Join(json.Unmarshal(released, &oldItems), json.Unmarshal(now, &newItems)))
		if len(newItems) != len(oldItems) {
			t.Errorf("%s has %d items, and had %d", path, len(newItems), len(oldItems))
			return
		}
		for i, item := range oldItems {
			keepsJSON(t, fmt.Sprintf("%s[%d]", path, i), item, newItems[i])
		}
	case !bytes.Equal(released, now):
		t.Errorf("%s is %s, and was %s", path, now, released)
	}
}

func TestEveryReleasedEventIsReadWhole(t *testing.T) {
	lab := releasedLab(t)
	for _, run := range []string{"finished", "killed"} {
		var events []record.Event
		testenv.Check(t, record.Read(filepath.Join(lab, run), func(e record.Event) error {
			events = append(events, e)
			return nil
		}))
		lines := slices.Collect(bytes.Lines(fileBytes(t, lab, run, "journal.jsonl")))
		if len(events) != len(lines) {
			t.Fatalf("%s: %d events from %d lines", run, len(events), len(lines))
		}
		for i, line := range lines {
			// Marshalling both gives their texts the same escapes.
			keepsJSON(t, fmt.Sprint(run, " line ", i+1), toJSON(t, json.RawMessage(line)), toJSON(t, events[i]))
		}
	}
}

func packetCount(t *testing.T, dir string) int {
	t.Helper()
	data := fileBytes(t, dir, "capture.pcapng")
	reader, err := pcapgo.NewNgReader(bytes.NewReader(data), pcapgo.DefaultNgReaderOptions)
	testenv.Check(t, err)
	for count := 0; ; count++ {
		_, _, err := reader.ReadPacketData()
		if errors.Is(err, io.EOF) {
			return count
		}
		testenv.Check(t, err)
	}
}

type junitCase struct {
	Name    string     `xml:"name,attr"`
	Failure []struct{} `xml:"failure"`
	Skipped []struct{} `xml:"skipped"`
}

func junitCases(t *testing.T, dir string) string {
	t.Helper()
	var junit struct {
		Cases []junitCase `xml:"testsuite>testcase"`
	}
	testenv.Check(t, xml.Unmarshal(fileBytes(t, dir, "junit.xml"), &junit))
	return fmt.Sprintf("%+v", junit.Cases)
}

func TestAReleasedRunIsReportedAgain(t *testing.T) {
	dir := filepath.Join(releasedLab(t), "finished")
	result, junit, packets := fileBytes(t, dir, "result.json"), junitCases(t, dir), packetCount(t, dir)
	for _, name := range []string{"result.json", "junit.xml", "capture.pcapng", "report.html"} {
		testenv.Check(t, os.Remove(filepath.Join(dir, name)))
	}

	start(t, "report", dir).ends(exitPassed)
	keepsJSON(t, "result.json", result, fileBytes(t, dir, "result.json"))
	if now := junitCases(t, dir); now != junit {
		t.Errorf("junit.xml has %s, and had %s", now, junit)
	}
	if now := packetCount(t, dir); now != packets {
		t.Errorf("the capture has %d packets, and had %d", now, packets)
	}
	page := string(fileBytes(t, dir, "report.html"))
	testenv.Contains(t, page, "mcvideo/6.1.1.3", "mcptt/6.3.2-update", "mcvideo/6.9.2", "ReportID", "INVITE")
}

func TestAReleasedKilledRunIsReported(t *testing.T) {
	dir := filepath.Join(releasedLab(t), "killed")
	result := fileBytes(t, dir, "result.json")
	testenv.Check(t, os.Remove(filepath.Join(dir, "result.json")))

	start(t, "report", dir).ends(exitPassed)
	keepsJSON(t, "result.json", result, fileBytes(t, dir, "result.json"))
	testenv.Contains(t, string(fileBytes(t, dir, "report.html")), "own/walk", "mcptt/6.3.2-update")
}

func TestReleasedRunsAreCompared(t *testing.T) {
	lab := releasedLab(t)
	finished, killed := filepath.Join(lab, "finished"), filepath.Join(lab, "killed")
	start(t, "compare", finished, finished).ends(exitPassed, "Compared: cases 2,", "No regression")
	start(t, "compare", killed, finished).ends(exitFailed, "New failures:\n  mcptt/6.3.2-update ")

	today := start(t, "run", "mcptt/6.3.2-update", "--set", "virtual.faults=wrong-report-id").ends(exitFailed).dir
	start(t, "compare", killed, today).ends(exitFailed, "New failures:\n  mcptt/6.3.2-update ")
}

func TestAReleasedKilledRunResumes(t *testing.T) {
	lab := releasedLab(t)
	dir := filepath.Join(lab, "killed")
	testenv.Check(t, os.RemoveAll(filepath.Join(lab, "cases"))) // the run has its own copies
	journal := fileBytes(t, dir, "journal.jsonl")
	const secret = "usim.opc=00112233445566778899aabbccddeeff"

	resumed(t, dir).ends(exitUsage, "usim.opc is missing")
	resumed(t, dir, "--set", secret, "--set", "timeouts.response=9s").ends(exitUsage, `timeouts.response was "12s"`)
	resumed(t, dir, "--set", secret).ends(exitPassed, "mcptt/6.3.2-update was cut off", "4 pass")

	r := readResult(t, dir)
	var attempts []string
	for _, c := range r.Cases {
		attempts = append(attempts, fmt.Sprintf("%s, round %d, attempt %d", c.ID, c.Round, c.Attempt))
	}
	want := []string{
		"own/walk, round 0, attempt 1",
		"mcptt/6.3.2-update, round 0, attempt 1",
		"mcptt/6.3.2-update, round 1, attempt 2",
		"own/walk, round 1, attempt 2",
	}
	if !slices.Equal(attempts, want) {
		t.Errorf("the attempts are %q, want %q", attempts, want)
	}
	if !r.Finished || r.Resumes != 1 || len(r.NotRun) > 0 {
		t.Errorf("finished: %v; resumes: %d; not run: %v", r.Finished, r.Resumes, r.NotRun)
	}
	if firmware := r.Bench.Devices["handset"].Firmware; firmware != "7" {
		t.Errorf("the firmware is %q, and the run's variable said 7", firmware)
	}
	if !bytes.HasPrefix(fileBytes(t, dir, "journal.jsonl"), journal) {
		t.Error("the resume has changed what the journal held")
	}
}

// mockInflux takes every write, and keeps its line protocol.
func mockInflux(t *testing.T) (url string, written *testenv.Output) {
	written = &testenv.Output{}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, err := io.ReadAll(r.Body)
		if err != nil {
			t.Errorf("reading a write: %v", err)
		}
		_, _ = fmt.Fprintf(written, "%s\n", bytes.TrimSpace(body))
		w.WriteHeader(http.StatusNoContent)
	}))
	t.Cleanup(server.Close)
	return server.URL, written
}

func parsePoints(t *testing.T, lines string) []protocol.Metric {
	t.Helper()
	points, err := protocol.NewParser(protocol.NewMetricHandler()).Parse([]byte(lines))
	testenv.Check(t, err)
	return points
}

// fieldValues has an entry for each field of each point. Its key is what makes a store take two points for the same.
func fieldValues(t *testing.T, lines string) map[string]string {
	t.Helper()
	values := map[string]string{}
	for _, point := range parsePoints(t, lines) {
		series := point.Name()
		for _, tag := range point.TagList() {
			series += "," + tag.Key + "=" + tag.Value
		}
		for _, field := range point.FieldList() {
			key := fmt.Sprint(series, " ", field.Key, " ", point.Time().UnixNano())
			values[key] = fmt.Sprintf("%T %[1]v", field.Value)
		}
	}
	return values
}

func TestAReleasedSpoolIsSent(t *testing.T) {
	for name, send := range map[string]func(t *testing.T, dir, url string){
		"by a push": func(t *testing.T, dir, url string) {
			start(t, "report", dir, "--push", "--set", "influx.url="+url, "--set", "influx.bucket=bench").
				ends(exitPassed, "Sent 88 points")
		},
		"by a resume": func(t *testing.T, dir, _ string) {
			resumed(t, dir).ends(exitFailed).verdicts("pass fail skipped")
		},
	} {
		t.Run(name, func(t *testing.T) {
			dir := filepath.Join(releasedLab(t), "finished")
			spool := filepath.Join(dir, "influx-spool")
			want := fieldValues(t, string(fileBytes(t, spool, "0000002.lp"))+string(fileBytes(t, spool, "0000003.lp")))
			url, written := mockInflux(t)
			moveStore(t, dir, url)

			send(t, dir, url)
			got := fieldValues(t, written.String())
			for key, value := range want {
				if got[key] != value {
					t.Errorf("%s is %q, and the spool had %q", key, got[key], value)
				}
			}
			if sent := len(parsePoints(t, written.String())); sent != 88 {
				t.Errorf("%d points were sent, want the 88 that the store lacked", sent)
			}
			if _, err := os.Stat(spool); err == nil {
				t.Error("the spool is still there")
			}
		})
	}
}

// moveStore puts the address of a mock in the place of the store that the run had.
func moveStore(t *testing.T, dir, url string) {
	t.Helper()
	address := regexp.MustCompile(`http://127\.0\.0\.1:\d+`)
	for _, name := range []string{"plan.json", "influx.json"} {
		moved := address.ReplaceAllLiteral(fileBytes(t, dir, name), []byte(url))
		testenv.Check(t, os.WriteFile(filepath.Join(dir, name), moved, 0o600))
	}
}

func TestReleasedKeysStillFitAProvisionedHandset(t *testing.T) {
	lab, out := releasedLab(t), t.TempDir()
	keys := fileBytes(t, lab, "keys", "keys.json")

	start(t, "provision", "--config", filepath.Join(lab, "real.yaml"), "--out", out).ends(exitPassed)
	for _, name := range []string{"ca.pem", "token-key.pem"} {
		if !bytes.Equal(fileBytes(t, out, name), fileBytes(t, lab, "provisioned", name)) {
			t.Errorf("%s has changed", name)
		}
	}
	keepsJSON(t, "handset.json", fileBytes(t, lab, "provisioned", "handset.json"), fileBytes(t, out, "handset.json"))

	today := start(t, "run", "mcptt/6.3.2-update", "--config", filepath.Join(lab, "lab.yaml")).ends(exitPassed).dir
	now, was := kmsPublicKeys(t, today), kmsPublicKeys(t, filepath.Join(lab, "finished"))
	if len(was) != 2 || !maps.Equal(now, was) {
		t.Errorf("the public keys of the KMS are %v, and were %v", now, was)
	}
	keepsJSON(t, "keys.json", keys, fileBytes(t, lab, "keys", "keys.json"))
}

// kmsPublicKeys returns the keys of the KMS certificate that the handset was sent in a run.
func kmsPublicKeys(t *testing.T, dir string) map[string]string {
	t.Helper()
	keys := map[string]string{}
	element := regexp.MustCompile(`(PubEncKey|PubAuthKey)>([0-9A-Fa-f]+)<`)
	for _, match := range element.FindAllSubmatch(fileBytes(t, dir, "journal.jsonl"), -1) {
		keys[string(match[1])] = strings.ToUpper(string(match[2]))
	}
	return keys
}

func TestReleasedFilesLoadAndRun(t *testing.T) {
	lab := releasedLab(t)
	for _, name := range []string{"lab.yaml", "real.yaml", "night.yaml", "profile.yaml"} {
		start(t, "check", filepath.Join(lab, name)).ends(exitPassed)
	}
	cases, err := filepath.Glob(filepath.Join(lab, "cases", "*.yaml"))
	testenv.Check(t, err)

	run := start(t, append([]string{"run", "--config", filepath.Join(lab, "lab.yaml")}, cases...)...)
	run.ends(exitPassed, "7 pass")
	// The driver of the CMW500 would spell this command out; only the profile shortens it.
	testenv.Contains(t, string(fileBytes(t, run.dir, "journal.jsonl")), "CONF:LTE:SIGN1:DMOD FDD")
}

// A case file that passes whatever the handset does would have lost its meaning.
func TestReleasedCaseFilesStillCatchTheirFaults(t *testing.T) {
	cases, err := filepath.Glob(filepath.Join(releasedData, "cases", "6.*.yaml"))
	testenv.Check(t, err)
	start(t, append([]string{"selftest"}, cases...)...).ends(exitPassed, "30 of 30 faults caught")
}
