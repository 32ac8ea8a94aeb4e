package android

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"mcxbench/internal/mmi/adb"
)

// noteTime reads the phone's own clock, by which its log goes.
func (d *Driver) noteTime(ctx context.Context) error {
	said, err := d.Phone.do(ctx, "date +%s")
	if err != nil {
		return err
	}
	seconds, err := strconv.ParseUint(strings.TrimSpace(said), 10, 63)
	if err != nil {
		return fmt.Errorf("the phone's date gave %.60q, which is no number of seconds", said)
	}
	d.began = fmt.Sprintf("%d.000", seconds)
	return nil
}

// Collect implements mmi.Attendant. It saves whatever it can get.
func (d *Driver) Collect(ctx context.Context, _ string) error {
	if d.began == "" || d.attempt.RunDir == "" {
		return nil
	}
	if _, err := d.Phone.do(ctx, "true"); err != nil { // which waits for a phone that is away
		return err
	}
	save := func(name string, get func(context.Context) (string, error)) error {
		content, err := get(ctx)
		if err == nil {
			err = os.MkdirAll(d.attempt.EvidenceDir, 0o777)
		}
		if err == nil {
			err = os.WriteFile(filepath.Join(d.attempt.EvidenceDir, name), []byte(content), 0o666)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		return nil
	}
	return errors.Join(save("screen.png", d.screenshot), save("logcat.txt", d.log), save("screen.txt", d.views))
}

// The first and the last bytes of a PNG file.
const (
	pngStart = "\x89PNG\r\n\x1a\n"
	pngEnd   = "IEND\xaeB`\x82"
)

// screenshot judges by the bytes, since exec-out has no status. A warning may come before them.
func (d *Driver) screenshot(ctx context.Context) (string, error) {
	out, err := d.Phone.run(ctx, "exec-out", "screencap -p")
	if err != nil {
		return "", err
	}
	start, end := strings.Index(out.Stdout, pngStart), strings.LastIndex(out.Stdout, pngEnd)
	switch {
	case start < 0:
		return "", adb.WithoutChatter(out).Explain(errors.New("screencap gave no picture"))
	case end < start:
		return "", errors.New("the picture of screencap is incomplete")
	}
	return out.Stdout[start : end+len(pngEnd)], nil
}

// log is not judged by its words, since a log is full of errors.
func (d *Driver) log(ctx context.Context) (string, error) {
	out, err := d.Phone.read(ctx, "logcat -b main,system,crash,radio -t "+d.began)
	if err == nil && out.Status != 0 { // older phones know neither a list of buffers nor such a time
		out, err = d.Phone.read(ctx, "logcat -t 5000")
	}
	if err != nil {
		return "", err
	}
	return out.Stdout, out.Err()
}

func (d *Driver) views(ctx context.Context) (string, error) {
	dump, err := d.Phone.dump(ctx, false)
	if err != nil {
		return "", err
	}
	screen, err := parseScreen(dump)
	return strings.Join(screen.Lines(), "\n") + "\n", err
}
