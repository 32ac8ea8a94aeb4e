package phone

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/mmi"
	"mcxbench/internal/mmi/android"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
)

// anything is a handset that does and shows whatever it is asked.
type anything struct {
	done  []mmi.Request
	shown mmi.Name
}

func (h *anything) Try(r mmi.Request) bool {
	h.done = append(h.done, r)
	return true
}

func (h *anything) Shows(r mmi.Request) bool { return r.Name == h.shown }

func TestEveryNameReachesTheHandset(t *testing.T) {
	h, c := &anything{}, clock.NewSkipping(time.Now())
	app, err := android.Parse("app.yaml", AppFile())
	testenv.Check(t, err)
	reached := &android.Phone{ADB: New(h, c, nil).ADB, Outages: mmi.Outages{Clock: c}}
	d := &android.Driver{Phone: reached, App: app, Patience: mmi.Patience{Clock: c}, HasModem: true}
	testenv.Check(t, d.Begin(t.Context(), mmi.Attempt{}))
	for i, name := range mmi.Sorted(mmi.Actions) {
		if name == mmi.SwitchOn || name == mmi.SwitchOff {
			continue
		}
		r := mmi.Request{Name: name, Service: mc.Services[i%len(mc.Services)]}
		testenv.Check(t, d.Act(t.Context(), r))
		if !slices.ContainsFunc(h.done, func(got mmi.Request) bool { return got.Name == name }) {
			t.Errorf("%s did not reach the handset, which got %v", name, h.done)
		}
		testenv.Check(t, d.End(t.Context()))
		h.done = nil
	}
	for _, name := range mmi.Sorted(mmi.Checks) {
		for _, h.shown = range []mmi.Name{name, ""} {
			yes, err := d.Check(t.Context(), mmi.Request{Name: name, Service: mc.MCPTT})
			if err != nil || yes != (h.shown == name) {
				t.Errorf("%s while %q is shown: got %v, %v", name, h.shown, yes, err)
			}
		}
	}
}

func TestThePhoneIsNoKinderThanAndroid(t *testing.T) {
	h := &anything{}
	p := New(h, clock.NewSkipping(time.Now()), nil)
	const open = "input keyevent KEYCODE_WAKEUP; wm dismiss-keyguard; "
	for _, c := range []struct {
		line, says string
		status     int
	}{
		{"am start -W -n org.example.mcx/.MainActivity; input tap 540 50", "Status: ok", 0},
		{"uiautomator dump /sdcard/a; cat /sdcard/a", `package="com.android.systemui"`, 0},
		{open + "input keyevent KEYCODE_ENDCALL; input tap 540 50; dumpsys window policy", "SCREEN_STATE_OFF", 0},
		{"am start -W -n org.example.mcx/.Absent", "Error type 3", 0},
		{"input pinch", "Unknown command", 0},
		{"cat /absent; echo $?", "1\n", 0},
		{"echo $(id)", "syntax error", 2},
	} {
		out, err := p.ADB(t.Context(), "shell", c.line)
		if err != nil || out.Status != c.status || !strings.Contains(out.Stdout+out.Stderr, c.says) {
			t.Errorf("%s: got %+v, %v", c.line, out, err)
		}
	}
	if len(h.done) > 0 {
		t.Errorf("a dark screen took %v", h.done)
	}
}

func FuzzShell(f *testing.F) {
	f.Add(`am start -W -n 'org.example.mcx/.MainActivity'; input swipe 1 2 1 2 30; logcat -t 1.000; echo it\'s$?`)
	f.Fuzz(func(t *testing.T, line string) {
		p := New(&anything{}, clock.NewSkipping(time.Now()), nil)
		if _, err := p.ADB(t.Context(), "shell", line); err != nil {
			t.Error(err)
		}
	})
}

func FuzzDaemon(f *testing.F) {
	f.Add(slices.Concat(message{command: cmdConnect}.bytes(), message{cmdOpen, 1, 0, []byte("shell,v2:true\x00")}.bytes()))
	f.Fuzz(func(t *testing.T, data []byte) {
		var answers bytes.Buffer
		New(&anything{}, clock.NewSkipping(time.Now()), nil).converse(t.Context(), struct {
			io.Reader
			io.Writer
		}{bytes.NewReader(data), &answers})
		for answers.Len() > 0 {
			_, err := readMessage(&answers)
			testenv.Check(t, err)
		}
	})
}
