package scenarios

import (
	"bytes"
	"image/png"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/phone"
)

const onPhone = "ue.mmi.driver=android mcx.bootstrap=preshared "

// The first makes a call and talks, and the second answers one.
const (
	talkingCase  = "mcvideo/6.1.1.1"
	answeredCase = "mcvideo/6.1.1.11"
)

func TestCasesRunThroughTheVirtualPhone(t *testing.T) {
	t.Parallel()
	cases := selected(t, talkingCase, "mcvideo/6.1.1.9", "*authorisation", "mcvideo/6.9.2", "derived/mcptt/6.1.1.1")
	if *thorough {
		cases = selected(t)
	}
	allPass(t, onVirtual(t, "ue.mmi.driver=android", bench.Options{}, cases...))
}

func TestThePhoneHidesNoFaultOfTheHandset(t *testing.T) {
	t.Parallel()
	tried := 0
	for _, c := range selected(t) {
		for _, f := range c.file.Faults {
			ofScreen := strings.Contains(string(f.Fault), "shown")
			if !ofScreen || !*thorough && c.ID() != answeredCase && c.ID() != talkingCase {
				continue
			}
			tried++
			r := onVirtual(t, "ue.mmi.driver=android virtual.faults="+string(f.Fault), bench.Options{}, c)[0]
			if r.Verdict != "fail" {
				t.Errorf("%s with %s: %s: %s", c.ID(), f.Fault, r.Verdict, r.Reason)
			}
		}
	}
	if tried == 0 {
		t.Error("no fault was tried")
	}
}

func TestNoTroubleOfThePhoneIsBookedAgainstTheHandset(t *testing.T) {
	t.Parallel()
	const hides = ",incoming-call-not-shown"
	notShown := own(t, "- {purposes: [1], user_check_not: incoming_call}")
	talking, answered := selected(t, talkingCase)[0], selected(t, answeredCase)[0]
	rows := []struct {
		fault    phone.Fault
		more     string
		c        *Case
		verdicts string // of the case, run as often
		reason   string // of the first run
	}{
		{phone.Restless, "", answered, "error", "ERROR: could not get idle state."},
		{phone.Restless, "", notShown, "error", "ERROR: could not get idle state."},
		{phone.RestlessOnce, "", answered, "pass", ""},
		{phone.RestlessOnce, "", notShown, "error pass", "could not get idle state"},
		{phone.DumpNotWritten, "", answered, "error", "No such file"},
		{phone.Android6, "", answered, "pass", ""},
		{phone.Android6, hides, answered, "fail", "got no, want yes"},
		{phone.Android6, "", talksThen(t, ""), "skipped", "this phone has no input motionevent"},
		{phone.ScreenTimesOut, "", answered, "pass pass", ""},
		{phone.ScreenTimesOut, "", notShown, "error", "turn on Stay awake"},
		{phone.HasPIN, "", answered, "error", "the screen is locked"},
		{phone.HasPIN, " ue.mmi.android.pin=" + phone.PIN, answered, "pass", ""},
		{phone.HasPIN, " ue.mmi.android.pin=1111", answered, "error error", "ue.mmi.android.pin did not unlock it"},
		{phone.HeadsUp, "", answered, "pass", ""},
		{phone.HeadsUp, hides, answered, "fail", "got no, want yes"},
		{phone.Dialog, "", answered, "error", `the screen shows android, "System UI isn't responding"`},
		{phone.Dialog, "", notShown, "error", "is not in front"},
		{phone.Dialog, "", talking, "error", "the screen has no {id:"},
		{phone.NoScreenshot, hides, answered, "fail", "got no, want yes"},
		{phone.OfflineAtStart, "", answered, "pass pass", ""},
		{phone.OfflineAtStart, hides, answered, "fail", "got no, want yes"},
		{phone.OfflineAtLook, "", answered, "pass", ""},
		{phone.OfflineAtLook, "", notShown, "error pass", "adb: device offline"},
		{phone.OfflineAtLook, hides, answered, "error fail", "adb: device offline"},
		{phone.OfflineAtLook, ",bye-to-psi", talking, "error fail", "the bench was kept from the screen"},
		{phone.OfflineForGood, " recovery.boot=20s", answered, "error error", "did not come back within 20s"},
		{phone.CutLook, "", answered, "pass", ""},
		{phone.CutTouch, "", answered, "error pass", "the link to the phone was cut"},
		{phone.TwoDevices, "", answered, "error", `more than one device/emulator"; set ue.mmi.android.serial`},
		{phone.TwoDevices, " ue.mmi.android.serial=" + phone.Serial, answered, "pass", ""},
		{phone.ServerStarts, "", answered, "pass", ""},
		{phone.ServerStarts, "", notShown, "pass", ""},
	}
	untried := maps.Clone(phone.Faults)
	for _, row := range rows {
		delete(untried, row.fault)
		want, sets := strings.Fields(row.verdicts), "virtual.faults="+string(row.fault)+row.more
		results := onVirtual(t, onPhone+sets, bench.Options{}, slices.Repeat([]*Case{row.c}, len(want))...)
		for i, r := range results {
			if r.Verdict != want[i] || i == 0 && !strings.Contains(r.Reason, row.reason) {
				t.Errorf("%s, run %d of %s: got %s: %s", sets, i+1, row.c.ID(), r.Verdict, r.Reason)
			}
		}
	}
	if len(untried) > 0 {
		t.Errorf("no test for %v", untried)
	}
}

// withApp returns the setting for the virtual phone's app file after some edits, each an old and a new text.
func withApp(t *testing.T, edits ...string) string {
	t.Helper()
	file := strings.NewReplacer(edits...).Replace(string(phone.AppFile()))
	return " ue.mmi.android.app=" + testenv.File(t, "app.yaml", file)
}

func TestAWrongAppFileIsTheBenchsError(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ from, to, verdict, reason string }{
		{".MainActivity", ".Absent", "error", "Error type 3; Error: Activity class {org.example.mcx/.Absent} does not exist."},
		{"{id: mcvideo_group_call}", "{text: Absent}", "error", `group_call: the screen has no {text: "Absent"}; it shows`},
		{"{id: mcvideo_group_call}", "{text: group call}", "error", "fits 2 places"},
		{"    group_call: {tap: {id: mcvideo_group_call}}\n", "", "skipped", `an MMI (ue.mmi) for "group_call"`},
		{"{tap: {id: mcvideo_group_call}}", "{hold: {id: mcvideo_group_call}, for: 2s}", "pass", ""},
	} {
		r := onVirtual(t, onPhone+withApp(t, c.from, c.to), bench.Options{}, selected(t, talkingCase)...)[0]
		if r.Verdict != c.verdict || !strings.Contains(r.Reason, c.reason) {
			t.Errorf("%s: got %s: %s", c.to, r.Verdict, r.Reason)
		}
	}
}

// talksThen is a case that holds the talk key, is granted the permission, and goes on with more steps.
func talksThen(t *testing.T, steps string) *Case {
	t.Helper()
	const talks = "- ct_call:\n- user_action: request_transmission\n- {purposes: [1], transmission_granted: }\n"
	return ownVideo(t, talks+steps)
}

func TestOneFingerIsTheBenchsLack(t *testing.T) {
	t.Parallel()
	c := talksThen(t, "- user_action: end_call\n- {purposes: [1], co_release: }")
	allPass(t, onVirtual(t, onPhone, bench.Options{}, c))
	r := onVirtual(t, onPhone+withApp(t, "    end_call: {send", "    #"), bench.Options{}, c)[0]
	if r.Verdict != "skipped" || !strings.Contains(r.Reason, "give this action under while_holding") {
		t.Errorf("got %s: %s", r.Verdict, r.Reason)
	}
}

func TestAFailureLeavesEvidenceAndNoFingerDown(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	read := func(name string) string {
		t.Helper()
		data, err := os.ReadFile(filepath.Join(dir, name))
		testenv.Check(t, err)
		return string(data)
	}
	fails := talksThen(t, "- {purposes: [1], user_check: emergency}")
	passes := own(t, "- {purposes: [1], user_check: registered}")
	results := onVirtual(t, onPhone, bench.Options{Dir: dir}, fails, fails, passes)
	for i, want := range []string{"fail", "fail", "pass"} {
		if results[i].Verdict != want {
			t.Errorf("run %d: got %s: %s", i+1, results[i].Verdict, results[i].Reason)
		}
	}
	_, err := png.Decode(strings.NewReader(read("evidence/own-1/screen.png")))
	testenv.Check(t, err)
	testenv.Contains(t, read("evidence/own-1/screen.txt"), `id: "mcvideo_shows_registered"`)
	testenv.Contains(t, read("report.html"), `href="evidence/own-1/screen.png"`, `href="evidence/own-2/logcat.txt"`)
	// The second attempt begins in the second in which the first has let go.
	if log := read("evidence/own-2/logcat.txt"); strings.Count(log, "talk key down") != 1 {
		t.Errorf("the log is not that of one attempt:\n%s", log)
	} else if before, _, started := strings.Cut(log, "START"); !started || !strings.Contains(before, "talk key up") {
		t.Errorf("the first attempt did not let go:\n%s", log)
	}
	if folders, _ := os.ReadDir(filepath.Join(dir, "evidence")); len(folders) != 2 {
		t.Errorf("got the folders %v", folders)
	}
}

func TestAScreenshotThatIsNoneIsNotSaved(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	var console testenv.Output
	sets := onPhone + "virtual.faults=" + string(phone.NoScreenshot) + "," + string(phone.Android6)
	onVirtual(t, sets, bench.Options{Dir: dir, Console: &console}, own(t, "- {purposes: [1], user_check: emergency}"))
	testenv.Contains(t, console.String(), `screencap gave no picture, and said "Capturing failed."`)
	files, _ := filepath.Glob(filepath.Join(dir, "evidence", "*", "*"))
	if len(files) != 2 || filepath.Base(files[0]) != "logcat.txt" || filepath.Base(files[1]) != "screen.txt" {
		t.Errorf("got %v", files)
	}
}

func TestDebiansADBReachesTheVirtualPhone(t *testing.T) {
	adb := testenv.Program(t, "adb", "adb")
	if !testenv.InNamespace(t) {
		return
	}
	// The server must not touch a phone on USB, nor this user's keys.
	home := t.TempDir()
	for name, value := range map[string]string{
		"HOME": home, "TMPDIR": home, "ANDROID_SDK_HOME": home, "ADB_USB": "0", "ADB_MDNS": "0", "ADB_EMU": "0",
	} {
		t.Setenv(name, value)
	}
	for _, name := range []string{"ADB_SERVER_SOCKET", "ANDROID_ADB_SERVER_ADDRESS", "ANDROID_ADB_SERVER_PORT"} {
		testenv.Check(t, os.Unsetenv(name))
	}
	t.Cleanup(func() { testenv.Check(t, exec.Command(adb, "kill-server").Run()) })
	sets := onPhone + "ue.mmi.android.adb=" + adb
	allPass(t, onVirtual(t, sets, bench.Options{}, talksThen(t, "- user_action: end_transmission\n"+
		"- {purposes: [1], co_transmission_end: }\n- user_action: end_call\n- {purposes: [1], co_release: }")))

	// The first shell protocol has no status.
	dir := t.TempDir()
	sets += " ue.mmi.patience=0s virtual.faults=" + string(phone.Android6)
	results := onVirtual(t, sets, bench.Options{Dir: dir}, own(t, "- {purposes: [1], user_check: emergency}"))
	testenv.Contains(t, results[0].Verdict+": "+results[0].Reason, "fail: ", "got no, want yes")
	pictures, _ := filepath.Glob(filepath.Join(dir, "evidence", "*", "screen.png"))
	if len(pictures) != 1 {
		t.Fatalf("got the pictures %v", pictures)
	}
	data, err := os.ReadFile(pictures[0])
	testenv.Check(t, err)
	_, err = png.Decode(bytes.NewReader(data))
	testenv.Check(t, err)
}
