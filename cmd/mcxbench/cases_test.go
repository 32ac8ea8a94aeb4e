package main

import (
	"os"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

func TestShowPrintsAFileThatCanBeCopied(t *testing.T) {
	want, err := os.ReadFile("../../scenarios/cases/mcvideo/6.9.1.yaml")
	testenv.Check(t, err)
	got := start(t, "show", "--yaml", "mcvideo/6.9.1").ends(exitPassed).stdout.String()
	if got != string(want) {
		t.Fatalf("got\n%s", got)
	}
	copied := testenv.File(t, "my.yaml", strings.Replace(got, "id: mcvideo/6.9.1", "id: lab/mine", 1))
	start(t, "show", "--yaml", copied).ends(exitPassed, "id: lab/mine")
	start(t, "show", "--yaml", "--rows", copied).ends(exitUsage, "rows", "yaml")
}
