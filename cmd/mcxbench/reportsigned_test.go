package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

func checksumsHold(t *testing.T, dir string, names ...string) {
	t.Helper()
	check := exec.CommandContext(t.Context(), testenv.Program(t, "sha256sum", "coreutils"), "--strict", "-c", "SHA256SUMS")
	check.Dir = dir
	out, err := check.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	testenv.Contains(t, string(out), "journal.jsonl", "plan.json", "result.json", "report.html", "capture-clear.pcapng")
	testenv.Contains(t, string(out), names...)
}

func TestAReportCanBeSignedAfterAResume(t *testing.T) {
	const password = "not-for-the-report"
	secret := "mcx.login.password=" + password
	dir := start(t, "run", "mcvideo/6.9.1", "derived/mcptt/5.3", "extra/mcptt-authorisation", "--fail-fast",
		"--operator", "Ann <Lee>", "--set", "report.lab=RF lab 2", "--set", "report.sample=unit 7", "--set", "report.note=Cold",
		"--set", "timeouts.response=10m", "--set", "virtual.faults=wrong-report-id", "--set", secret).ends(exitFailed).dir
	checksumsHold(t, dir)
	resumed(t, dir, "--operator", "Bo", "--set", secret).ends(exitFailed)
	checksumsHold(t, dir, "report-files/")

	page := string(fileBytes(t, dir, "report.html"))
	journalSum, _, _ := strings.Cut(string(fileBytes(t, dir, "SHA256SUMS")), " ")
	testenv.Contains(t, page,
		"<dd>Ann &lt;Lee&gt;; Bo<", "<dd>RF lab 2<", "<dd>unit 7<", ">Cold", "With --fail-fast", "<dt>Program<dd>mcxbench ",
		`3GPP&#39;s cases<td><span class="verdict big fail">1 fail</span> <tr>`,
		`Derived cases<td><span class="verdict big pass">1 pass`, `Cases of our own<td><span class="verdict big pass">1 pass`,
		"TS 36.579-6 6.9.1, ", "timeouts.response=10m0s: longer than 10s", "<td>timeouts.response<td>10m0s<td>10s",
		"<td>pc_MCVideoClient<td>true", "<td>px_MCX_APN<td>mcx-apn", `mcx.login.password<td><span class="quiet">secret`,
		"Approved by", journalSum)
	testenv.Contains(t, page, readResult(t, dir).Cases[0].PurposeTexts[1]+"</span></div>", "TP1: ")
	if strings.Contains(page+string(fileBytes(t, dir, "journal.jsonl")), password) || strings.Count(page, "<h3>PICS") != 1 {
		t.Error("the record has the password, or the settings twice")
	}

	testenv.Check(t, os.MkdirAll(filepath.Join(dir, "evidence"), 0o777))
	testenv.Check(t, os.WriteFile(filepath.Join(dir, "evidence", "a log.txt"), nil, 0o666))
	start(t, "report", dir, "--whole").ends(exitPassed)
	checksumsHold(t, dir, "evidence/a log.txt")
}

func TestAReportOfAQueueHasTheSettingsOfItsWorker(t *testing.T) {
	url := "nats://" + testenv.StartNATS(t).Addr
	offered(t, url, "phone", "one", "--set", "timeouts.response=11s")
	dir := start(t, "run", "mcvideo/6.9.1", "--repeat", "2", "--nats", url, "--handset", "phone", "--operator", "Ann").
		ends(exitPassed).dir
	page := string(fileBytes(t, dir, "report.html"))
	testenv.Contains(t, page, "<dt>Operator<dd>Ann<", "<td>timeouts.response<td>11s<td>10s", "(on one)", "<td>px_MCX_APN")
	if text := readResult(t, dir).Cases[0].PurposeTexts[1]; text == "" || strings.Count(page, "<h3>PICS") != 1 {
		t.Errorf("the purpose is %q, or the settings are not there once", text)
	}
	checksumsHold(t, dir)
}
