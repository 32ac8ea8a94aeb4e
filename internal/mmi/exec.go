package mmi

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"mcxbench/internal/mmi/adb"
	"mcxbench/internal/program"
	"mcxbench/internal/userfile"
)

// Program is a program and its arguments. No shell sees them.
type Program []string

// DecodeNode implements userfile.Decoder.
func (p *Program) DecodeNode(n userfile.Node) error {
	if !n.IsList() {
		return n.Errorf("no shell runs the command, so write it as a list, such as [adb, shell, input, tap, 540, 1800]")
	}
	if err := userfile.Decode(n, (*[]string)(p)); err != nil {
		return err
	}
	switch {
	case len(*p) == 0 || (*p)[0] == "":
		return n.Errorf("the list must begin with a program")
	case strings.ContainsFunc((*p)[0], unicode.IsControl): // "C:\tools\adb" holds a tab and a bell
		return n.Errorf("the program %q holds a control character; put a path with backslashes in single quotes", (*p)[0])
	}
	return nil
}

// Schema implements userfile.Describer.
func (Program) Schema() *userfile.Schema {
	return &userfile.Schema{Type: []string{"array"}, Items: userfile.SchemaOf[string]()}
}

// String leaves out the arguments, which may hold a password.
func (p Program) String() string { return strings.Join(p[:min(len(p), 1)], "") }

// isADB reports whether the program is adb itself, whose ways are known.
func (p Program) isADB() bool {
	return strings.TrimSuffix(strings.ToLower(filepath.Base(p[0])), ".exe") == "adb"
}

// withStatus returns "adb shell COMMAND" such that the phone itself tells the command's status, and nil for any other.
func (p Program) withStatus() Program {
	command := slices.Index(p, "shell") + 1
	if !p.isADB() || command == 0 {
		return nil
	}
	for command < len(p) && strings.HasPrefix(p[command], "-") {
		command++
	}
	if command == len(p) || slices.Contains(p[:command], "-e") { // that option has a value
		return nil
	}
	return slices.Concat(p[:command], Program{"("}, p[command:], Program{")" + adb.EchoStatus})
}

// Hooks are the programs that run around each case. Any may be nil.
type Hooks struct{ BeforeCase, AfterCase, OnFailure Program }

// Exec runs the lab's own programs.
type Exec struct {
	Actions ByAction[Program]
	Checks  ByCheck[Program]
	Hooks
	Launcher program.Launcher
	Patience Patience
	Outages  Outages

	attempt    Attempt
	step       string
	background Background
}

// Can implements Driver.
func (e *Exec) Can(r Request) bool { return e.Actions[r.Name] != nil || e.Checks[r.Name] != nil }

// repeatable are the actions that do no harm if a program has done half of one before.
var repeatable = []Name{SwitchOn, SwitchOff, ClearClient}

// Act implements Driver. If it returns on Request.Seen, the next call waits for the program and reports its failure.
func (e *Exec) Act(ctx context.Context, r Request) error {
	p := e.Actions[r.Name]
	if p == nil {
		return Missing("ue.mmi.exec.actions", r)
	}
	if err := e.background.Wait(); err != nil {
		return err
	}
	job := e.job("actions."+string(r.Name), p, "MCXBENCH_SERVICE="+string(r.Service))
	try := func() error { return e.background.Run(r.Seen, func() error { return job.do(ctx) }) }
	if p.isADB() || slices.Contains(repeatable, r.Name) {
		return e.Outages.Outlast(ctx, try)
	}
	return try()
}

// Check implements Driver. Status 0 is yes and a silent status 1 is no, as with grep -q. The rest is
// the bench's fault: adb without a device and a script that crashes end with 1 too, but say why.
func (e *Exec) Check(ctx context.Context, r Request) (bool, error) {
	p := e.Checks[r.Name]
	if p == nil {
		return false, Missing("ue.mmi.exec.checks", r)
	}
	if err := e.background.Wait(); err != nil {
		return false, err
	}
	job, troubles := e.job("checks."+string(r.Name), p, "MCXBENCH_SERVICE="+string(r.Service)), e.Outages.Count()
	yes, err := e.Patience.KeepLooking(ctx, func() (yes bool, err error) {
		for range Looks {
			err = e.Outages.Outlast(ctx, func() (err error) {
				yes, err = job.ask(ctx)
				return err
			})
			if err == nil || !strings.Contains(err.Error(), "could not get idle state") {
				break
			}
			e.Outages.Note(err)
		}
		return yes, err
	})
	if err == nil && !yes && e.Outages.Count() > troubles { // it may have been shown meanwhile
		return false, e.Outages.Doubt()
	}
	return yes, err
}

// Begin implements Attendant.
func (e *Exec) Begin(ctx context.Context, a Attempt) error {
	e.attempt = a
	e.Outages.Forget()
	return e.hook(ctx, "before_case", e.BeforeCase)
}

// Settle implements Attendant.
func (e *Exec) Settle(context.Context) error {
	e.Outages.Forget()
	return nil
}

// Step implements Attendant.
func (e *Exec) Step(label string) { e.step = label }

// Doubt implements Attendant.
func (e *Exec) Doubt(context.Context) error { return cmp.Or(e.background.Wait(), e.Outages.Doubt()) }

// Collect implements Attendant.
func (e *Exec) Collect(ctx context.Context, verdict string) error {
	return e.hook(ctx, "on_failure", e.OnFailure, "MCXBENCH_VERDICT="+verdict)
}

// End implements Attendant.
func (e *Exec) End(ctx context.Context) error {
	return cmp.Or(e.background.Wait(), e.hook(ctx, "after_case", e.AfterCase))
}

func (e *Exec) hook(ctx context.Context, key string, p Program, variables ...string) error {
	if p == nil {
		return nil
	}
	job := e.job(key, p, variables...)
	return e.Outages.Outlast(ctx, func() error { return job.do(ctx) })
}

// Programs lists the programs that the commands begin with, as they are found from the current folder.
func (e *Exec) Programs() []string {
	all := slices.Concat(
		slices.Collect(maps.Values(e.Actions)), slices.Collect(maps.Values(e.Checks)),
		[]Program{e.BeforeCase, e.AfterCase, e.OnFailure},
	)
	var names []string
	for _, p := range all {
		switch {
		case p == nil:
		case e.Launcher.Dir != "" && !filepath.IsAbs(p[0]) && filepath.Base(p[0]) != p[0]:
			names = append(names, e.Launcher.Dir+string(filepath.Separator)+p[0]) // Join might leave a bare name
		default:
			names = append(names, p[0])
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}

// job is a program with all that it is told. It may outlast its step, so it shares nothing with the driver.
type job struct {
	key         string
	program     Program
	launcher    program.Launcher
	evidenceDir string
}

func (e *Exec) job(key string, p Program, variables ...string) job {
	a, launcher := e.attempt, e.Launcher
	if launcher.Env == nil {
		launcher.Env = os.Environ()
	}
	launcher.Env = slices.Concat(launcher.Env, variables, []string{
		"MCXBENCH_CASE=" + a.Case, "MCXBENCH_ATTEMPT=" + strconv.Itoa(a.Number), "MCXBENCH_STEP=" + e.step,
		"MCXBENCH_RUN_DIR=" + a.RunDir, "MCXBENCH_EVIDENCE_DIR=" + a.EvidenceDir,
	})
	return job{key: key, program: p, launcher: launcher, evidenceDir: a.EvidenceDir}
}

func (j job) do(ctx context.Context) error {
	out, err := j.run(ctx)
	return j.named(cmp.Or(err, out.Err()))
}

func (j job) ask(ctx context.Context) (yes bool, err error) {
	out, err := j.run(ctx)
	switch {
	case err != nil:
		return false, j.named(err)
	case out.Status == 0:
		return true, nil
	case out.Status == 1 && strings.TrimSpace(out.Stderr) == "":
		return false, nil
	}
	return false, j.named(fmt.Errorf("%w; a check says no with status 1 and nothing on standard error", out.Err()))
}

// run returns an error for all trouble but a status.
func (j job) run(ctx context.Context) (program.Output, error) {
	if j.evidenceDir != "" {
		if err := os.MkdirAll(j.evidenceDir, 0o777); err != nil {
			return program.Output{}, err
		}
	}
	words, wrapped := j.program, j.program.withStatus()
	if wrapped != nil {
		words = wrapped
	}
	out, err := j.launcher.Run(ctx, words...)
	out = adb.WithoutChatter(out)
	switch {
	case errors.Is(err, program.ErrTooSlow):
		return out, out.Explain(fmt.Errorf("%w (timeouts.mmi)", err))
	case err != nil:
		return out, err
	case adb.IsAway(out):
		return out, fmt.Errorf("%w: %w", adb.ErrAway, out.Err())
	case wrapped != nil:
		out, err = adb.Unwrap(out)
	}
	if err == nil && j.program.isADB() && adb.Refused(out) {
		err = out.Explain(errors.New("the phone refused the command"))
	}
	return out, err
}

func (j job) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("ue.mmi.exec.%s: %s: %w", j.key, j.program, err)
}
