package engine

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"mcxbench/internal/mmi"
	"mcxbench/internal/record"
)

// maxEvidence is how many files of one attempt the record names.
const maxEvidence = 50

// attendance is what an attempt has to do with an mmi.Attendant. It is zero if the MMI is none.
type attendance struct {
	attendant mmi.Attendant
	told      mmi.Attempt
	collected bool
}

// attended runs the preamble between the attendant's Begin and Settle.
func (a *Attempt) attended(ctx context.Context, turn Turn, c *Case, preamble func(context.Context) error) error {
	attendant, is := a.MMI.(mmi.Attendant)
	if !is {
		return preamble(ctx)
	}
	told, err := placeEvidence(turn.Dir, mmi.Attempt{Case: c.ID, Number: turn.Start.Attempt, Kept: turn.Kept != nil})
	if err != nil {
		return fmt.Errorf("the folder for evidence: %w", err)
	}
	a.attendance = attendance{attendant: attendant, told: told}
	defer a.Defer(attendant.End) // only afterwards, since a preamble that starts over runs the cleanups
	attendant.Step(Preamble)
	if err := attendant.Begin(ctx, told); err != nil {
		return err
	}
	if err := preamble(ctx); err != nil {
		return err
	}
	return attendant.Settle(ctx)
}

var notForAFileName = regexp.MustCompile(`[^\w.-]+`)

// placeEvidence finds a folder that is new. A run with no folder of its own gets one that lasts for the attempt.
func placeEvidence(runDir string, a mmi.Attempt) (_ mmi.Attempt, err error) {
	if runDir == "" {
		a.EvidenceDir, err = os.MkdirTemp("", "mcxbench-evidence-*")
		return a, err
	}
	if a.RunDir, err = filepath.Abs(runDir); err != nil {
		return a, err
	}
	name := fmt.Sprintf("%.100s-%d", strings.TrimLeft(notForAFileName.ReplaceAllString(a.Case, "-"), ".-"), a.Number)
	a.EvidenceDir = filepath.Join(a.RunDir, record.EvidenceFolder, name)
	for n := 2; exists(a.EvidenceDir); n++ { // that of an attempt which was cut off
		a.EvidenceDir = filepath.Join(a.RunDir, record.EvidenceFolder, fmt.Sprintf("%s.%d", name, n))
	}
	return a, nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func (a *Attempt) tellStep(label string) {
	if a.attendant != nil && !a.ending.Stuck {
		a.attendant.Step(label)
	}
}

// doubt is the Health of the bench, and whatever the attendant has against blaming the handset.
func (a *Attempt) doubt(ctx context.Context) error {
	if err := a.Health(ctx); err != nil || a.attendant == nil {
		return err
	}
	return a.attendant.Doubt(ctx)
}

// collectEvidence does so once, for an attempt that has gone wrong. Its own trouble changes no verdict.
func (a *Attempt) collectEvidence(ctx context.Context, verdict record.Verdict) {
	fine := verdict == record.Pass || verdict == record.Skipped
	if a.attendant == nil || fine || a.collected || a.ending.Unfinished || a.ending.Stuck {
		return
	}
	a.collected = true
	ctx, release := a.windingUp(ctx)
	defer release()
	err := a.contain(ctx, func(ctx context.Context) error { return a.attendant.Collect(ctx, string(verdict)) })
	if err != nil {
		a.Record.Warnf("the evidence is incomplete: %v", strings.ReplaceAll(err.Error(), "\n", "; "))
	}
}

// listEvidence returns the files that were left for the attempt, as paths in the run's folder.
func (a *Attempt) listEvidence() (files []string) {
	told := a.told
	if told.EvidenceDir == "" {
		return nil
	}
	if told.RunDir == "" {
		_ = os.RemoveAll(told.EvidenceDir)
		return nil
	}
	_ = filepath.WalkDir(told.EvidenceDir, func(path string, entry fs.DirEntry, err error) error {
		if len(files) == maxEvidence {
			return fs.SkipAll
		}
		if name, relErr := filepath.Rel(told.RunDir, path); err == nil && relErr == nil && entry.Type().IsRegular() {
			files = append(files, filepath.ToSlash(name))
		}
		return nil
	})
	// These go only if they are empty.
	_ = os.Remove(told.EvidenceDir)
	_ = os.Remove(filepath.Dir(told.EvidenceDir))
	return files
}
