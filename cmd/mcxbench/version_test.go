package main

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/testenv"
)

func TestVersion(t *testing.T) {
	start(t, "version").ends(0, "mcxbench ", runtime.Version()+" "+runtime.GOOS+"/"+runtime.GOARCH)
	tagged := record.Program{Version: "v1.2.0+dirty", Commit: "0123456789abcdef"}
	testenv.Contains(t, describeBuild(tagged), "v1.2.0+dirty commit 0123456789ab go")
	testenv.Contains(t, describeBuild(record.Program{Version: "(devel)"}), "(devel) go")
}

func TestAResultNamesTheProgramOfItsRun(t *testing.T) {
	dir := start(t, "run", shortCase(t, "a")).ends(exitPassed).dir
	own := runner.Program()
	if got := readResult(t, dir).Program; got == nil || *got != own {
		t.Fatalf("got %+v, want %+v", got, own)
	}
	journal := string(fileBytes(t, dir, "journal.jsonl"))
	stored := fmt.Sprintf(`,"program":{"version":%q,"commit":%q}`, own.Version, own.Commit)
	reportWith := func(program string) *record.Program {
		text := strings.Replace(journal, stored, program, 1)
		testenv.Check(t, os.WriteFile(filepath.Join(dir, "journal.jsonl"), []byte(text), 0o600))
		start(t, "report", dir).ends(0)
		return readResult(t, dir).Program
	}
	older := record.Program{Version: "v0.9.0", Commit: "abc"}
	if got := reportWith(`,"program":{"version":"v0.9.0","commit":"abc"}`); got == nil || *got != older {
		t.Errorf("got %+v, want %+v", got, older)
	}
	if got := reportWith(""); got != nil {
		t.Errorf("a journal that names no program gives %+v", got)
	}
}
