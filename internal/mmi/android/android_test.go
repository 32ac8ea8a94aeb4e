package android

import (
	"context"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/mmi"
	"mcxbench/internal/program"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
)

const head = "format: 1\npackage: org.example.mcx\nactivity: .Main\n"

func TestBadAppFiles(t *testing.T) {
	for text, want := range map[string]string{
		"package: a":                                 "an app file begins with format: 1",
		"format: 2\nnew_key: 1":                      "has format 2, and this version reads format 1",
		"format: 1\npackage: a":                      `key "activity" is missing`,
		"format: 1\npackage: a; id\nactivity: .B":    `app.yaml:2:10: package: "a; id" is not a name`,
		"format: 1\npackage: a\nactivity: a/.B":      "without a slash",
		head + "actions: {end_cal: {key: back}}":     `did you mean "end_call"`,
		head + "actions: {end_call: }":               "say what to do",
		head + "actions: {end_call: {tap: }}":        "say what to find",
		head + "actions: {end_call: {tap: End}}":     "want keys with values",
		head + "actions: {end_call: {key: a;b}}":     "is not a key",
		head + "actions: {end_call: {key: endcall}}": "puts the screen to sleep",
		head + "actions: {end_call: {type: é}}":      "only ASCII",
		head + "checks: {registered: }":              "say what must be on the screen",
		head + "checks: {registered: {text: ''}}":    "say what to find",
		head + "checks: {registered: {absent: on}}":  "say what to find",

		head + "actions: {end_call: {tap: {id: a}, key: back}}": "write several as a list",
		head + "actions: {end_call: {tap: {id: a}, for: 1s}}":   "for goes only with hold",
		head + "checks: {registered: {text: Hello, world}}":     `unknown key "world"`,
	} {
		_, err := Parse("app.yaml", []byte(text))
		testenv.Fails(t, err, "app.yaml", want)
	}
}

func TestAServiceComesFirstAndLendsNothing(t *testing.T) {
	app, err := Parse("app.yaml", []byte(head+`actions: {end_call: {key: back}}
mcptt: {actions: {end_call: {key: 1}, group_call: {key: 2}}}`))
	testenv.Check(t, err)
	for _, c := range []struct {
		name    mmi.Name
		service mc.Service
		want    string
	}{
		{mmi.EndCall, mc.MCPTT, "KEYCODE_1"}, {mmi.EndCall, mc.MCVideo, "KEYCODE_BACK"}, {mmi.GroupCall, mc.MCVideo, ""},
	} {
		got := ""
		for _, g := range app.gestures(mmi.Request{Name: c.name, Service: c.service}, false) {
			got += g.Key
		}
		if got != c.want {
			t.Errorf("%s of %s: got %q", c.name, c.service, got)
		}
	}
}

const dumped = `<?xml version='1.0' encoding='UTF-8' standalone='yes' ?><hierarchy rotation="0">
<node text="" package="org.example.mcx" bounds="[0,0][1080,1920]">
 <node text='Call from "Fire &amp; Rescue"' package="org.example.mcx" bounds="[0,0][1080,100]" />
 <node text="" content-desc="End call" resource-id="org.example.mcx:id/end" package="org.example.mcx" bounds="[0,100][200,300]">
  <node text="END&#160;CALL" content-desc="End call" package="org.example.mcx" bounds="[50,150][150,200]" />
 </node>
 <node text="Not registered &#55357;&#56542;" package="org.example.mcx" bounds="[0,300][9,309]" />
 <node text="Talk" enabled="false" package="org.example.mcx" bounds="[0,400][9,409]" />
 <node text="Connected" package="org.example.other" bounds="[0,500][9,509]" />
</node></hierarchy>`

func TestWhatFitsAScreen(t *testing.T) {
	const app = "org.example.mcx"
	screen, err := parseScreen(dumped + "\r\n")
	testenv.Check(t, err)
	for target, want := range map[Target]bool{
		{Text: `Call from "Fire & Rescue"`}: true, {Contains: "fire & rescue"}: true, {Text: "End call"}: true,
		{ID: "end"}: true, {ID: app + ":id/end"}: true, {Text: "Connected", Package: "org.example.other"}: true,
		{ID: "nd"}: false, {Text: "Registered"}: false, {Text: "Connected"}: false, {ID: "end", Text: "Talk"}: false,
	} {
		if got := screen.meets(Conditions{{Target: target}}, app); got != want {
			t.Errorf("%s: got %v", target, got)
		}
	}
	absent := Conditions{{Target: Target{Text: "Emergency"}, Absent: true}}
	if !screen.meets(absent, app) || screen.meets(absent, "org.example.hidden") {
		t.Error("only an app that is on the screen can lack something")
	}
	if !screen.meets(Conditions{{Target: Target{Text: "Emergency"}, Or: []Target{{ID: "end"}}}}, app) {
		t.Error("the second choice was not tried")
	}
	if at, err := screen.place(Target{Description: "End call"}, app); err != nil || at != image.Pt(100, 175) {
		t.Errorf("got %v, %v", at, err)
	}
	_, err = screen.place(Target{Text: "Talk"}, app)
	testenv.Fails(t, err, "that is enabled")
	for length := range len(dumped) {
		if _, err := parseScreen(dumped[:length]); err == nil {
			t.Fatalf("a dump that is cut after %d bytes was taken", length)
		}
	}
}

func TestPrintedLinesCanBePasted(t *testing.T) {
	screen, err := parseScreen(dumped)
	testenv.Check(t, err)
	for _, line := range screen.Lines()[1:6] {
		app, err := Parse("app.yaml", []byte(head+"checks:\n  registered:"+line))
		if testenv.Check(t, err); !screen.meets(app.Checks[mmi.ShowsRegistered], app.Package) {
			t.Errorf("%s does not find itself", line)
		}
	}
}

func TestTheDisplaysState(t *testing.T) {
	const keyguard = "  KeyguardServiceDelegate\r\n    "
	for policy, want := range map[string]display{
		"": {},
		keyguard + "showing=false\n    showingAndNotOccluded=true\n    screenState=SCREEN_STATE_ON": {},
		keyguard + "showing=true\n    occluded=true\n    secure=true":                               {secure: true},
		keyguard + "showing=true\n    occluded=false\n    screenState=SCREEN_STATE_OFF":             {off: true, locked: true},
		"mScreenOnEarly=false mScreenOnFully=false\n  showing=true":                                 {off: true},
	} {
		if got := parseDisplay(policy); got != want {
			t.Errorf("%q: got %+v", policy, got)
		}
	}
}

// A real shell reads the commands here, with functions in place of Android's programs.
func TestTextStaysTextInThePhonesShell(t *testing.T) {
	sh, words := testenv.Program(t, "sh", "dash"), filepath.Join(t.TempDir(), "words")
	const nasty = `it's $(echo x) "a;b" \ * | & > #`
	quoted := "'" + strings.ReplaceAll(nasty, "'", "''") + "'"
	app, err := Parse("app.yaml", []byte("format: 1\npackage: a.b\nactivity: .Main$Inner\nactions:\n  switch_on:\n  - app: start\n"+
		"  - type: "+quoted+"\n  - send: {broadcast: a.B, extras: [{name: n, value: "+quoted+"}, {name: i, value: 1, as: int}]}"))
	testenv.Check(t, err)
	c := clock.NewSkipping(time.Now())
	phone := &Phone{Outages: mmi.Outages{Clock: c}, ADB: func(ctx context.Context, args ...string) (program.Output, error) {
		const android = `note() { printf '%s\n' "$@" >> "$0"; echo Status: ok; }; am() { note "$@"; }; ` +
			`input() { note "$@"; }; dumpsys() { :; }; `
		out, err := exec.CommandContext(ctx, sh, "-c", android+args[1], words).Output()
		return program.Output{Stdout: string(out)}, err
	}}
	d := &Driver{Phone: phone, App: app, Patience: mmi.Patience{Clock: c}}
	testenv.Check(t, d.Act(t.Context(), mmi.Action(mmi.SwitchOn)))
	got, err := os.ReadFile(words)
	testenv.Check(t, err)
	want := []string{
		"start", "-W", "-n", "a.b/.Main$Inner", "text", strings.ReplaceAll(nasty, " ", "%s"),
		"broadcast", "-a", "a.B", "--es", "n", nasty, "--ei", "i", "1", "-p", "a.b", "",
	}
	if !slices.Equal(strings.Split(string(got), "\n"), want) {
		t.Errorf("got\n%s", got)
	}
}

func TestTheHandsetNeedNotWaitForTheGesture(t *testing.T) {
	app, err := Parse("app.yaml", []byte(head+"actions: {end_call: {send: {broadcast: a.B}}}"))
	testenv.Check(t, err)
	seen, ended := make(chan struct{}), make(chan struct{})
	phone := &Phone{Outages: mmi.Outages{Clock: clock.Wall{}}, ADB: func(context.Context, ...string) (program.Output, error) {
		close(seen)
		<-ended
		return program.Output{Status: 255}, nil
	}}
	d := &Driver{Phone: phone, App: app, Patience: mmi.Patience{Clock: clock.Wall{}}}
	testenv.Check(t, d.Act(t.Context(), mmi.Request{Name: mmi.EndCall, Seen: seen}))
	close(ended)
	testenv.Fails(t, d.End(t.Context()), "was cut")
}

func TestTheExampleHasEveryName(t *testing.T) {
	example, err := os.ReadFile("../../../configs/apps/example.yaml")
	testenv.Check(t, err)
	// That action is a comment, since it may wipe a client's provisioning.
	app, err := Parse("example.yaml", []byte(strings.Replace(string(example), "# clear_client:", "clear_client:", 1)))
	testenv.Check(t, err)
	for name := range mmi.Actions {
		if app.Actions[name] == nil {
			t.Errorf("the example lacks the action %s", name)
		}
	}
	for name := range mmi.Checks {
		if app.Checks[name] == nil {
			t.Errorf("the example lacks the check %s", name)
		}
	}
}

func FuzzAppFile(f *testing.F) {
	example, err := os.ReadFile("../../../configs/apps/example.yaml")
	testenv.Check(f, err)
	f.Add(example)
	f.Fuzz(func(t *testing.T, data []byte) {
		if app, err := Parse("app.yaml", data); (app == nil) == (err == nil) {
			t.Errorf("app %v with error %v", app, err)
		}
	})
}

func FuzzAnswers(f *testing.F) {
	f.Add(dumped)
	f.Add("NotificationRecord(0x1: pkg=a.b user=0)\n android.title=String (Call)\n")
	f.Fuzz(func(t *testing.T, answer string) {
		parseDisplay(answer)
		screen, _ := parseScreen(answer)
		screen = append(screen, parseNotifications(answer)...)
		if at, err := screen.place(Target{Contains: "a"}, "org.example.mcx"); err != nil && at != (image.Point{}) {
			t.Errorf("a place %v with the error %v", at, err)
		}
		screen.Lines()
	})
}
