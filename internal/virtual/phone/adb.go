package phone

import (
	"context"
	"strings"
	"time"

	"mcxbench/internal/program"
)

// ADB stands for the adb program with this phone plugged in, so that nothing need be installed.
func (p *Phone) ADB(ctx context.Context, args ...string) (program.Output, error) {
	out := p.adb(ctx, args)
	if p.has(ServerStarts) {
		out.Stderr = "* daemon not running; starting now at tcp:5037\n* daemon started successfully\n" + out.Stderr
	}
	return out, ctx.Err()
}

func (p *Phone) adb(ctx context.Context, args []string) program.Output {
	refuse := func(why string) program.Output { return program.Output{Status: 1, Stderr: "adb: " + why + "\n"} }
	serial := ""
	if len(args) > 1 && args[0] == "-s" {
		serial, args = args[1], args[2:]
	}
	switch {
	case len(args) < 2 || args[0] != "shell" && args[0] != "exec-out":
		return refuse("unknown command")
	case serial == "" && p.has(TwoDevices):
		return refuse("more than one device/emulator")
	case serial != "" && serial != Serial:
		return refuse("device '" + serial + "' not found")
	}
	p.shell.Lock()
	defer p.shell.Unlock()
	line := strings.Join(args[1:], " ")
	if p.offline(line) {
		return refuse("device offline")
	}
	return p.serve(ctx, line, args[0] == "exec-out")
}

// offline is asked for each command line.
func (p *Phone) offline(line string) bool {
	now, looks := p.clock.Now(), strings.Contains(line, "uiautomator")
	registered := p.has(OfflineAtStart) && p.app.registered()
	switch {
	case registered && !p.wasRegistered, looks && p.strikes(OfflineAtLook):
		p.offlineUntil = now.Add(outage)
	case looks && p.strikes(OfflineForGood):
		p.offlineUntil = now.Add(365 * 24 * time.Hour)
	}
	p.wasRegistered = registered
	return now.Before(p.offlineUntil)
}

// serve runs a command line as adbd does. A raw one has one stream and no status.
func (p *Phone) serve(ctx context.Context, line string, raw bool) (out program.Output) {
	if strings.HasPrefix(line, "input tap") && p.strikes(CutTouch) {
		return out
	}
	out.Stdout, out.Stderr, out.Status = p.run(ctx, line, raw || p.has(Android6))
	switch {
	case strings.Contains(line, "uiautomator") && p.strikes(CutLook):
		return program.Output{Stdout: out.Stdout[:len(out.Stdout)/2]}
	case raw:
		out.Status = 0
	case p.has(Android6):
		out.Stdout, out.Status = strings.ReplaceAll(out.Stdout, "\n", "\r\n"), 0
	}
	return out
}
