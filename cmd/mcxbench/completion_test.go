package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

func TestCompletion(t *testing.T) {
	for _, shell := range []string{"bash", "zsh", "fish", "powershell"} {
		start(t, "completion", shell).ends(0, "__complete")
	}
	for _, command := range []string{"run", "show", "list", "selftest"} {
		start(t, "__complete", command, "mcvideo/6.9").ends(0, "mcvideo/6.9.1\t", "mcvideo/6.9.2\tReport triggering")
	}
	start(t, "--version").ends(0, version())
}

func TestBashCompletesCaseIDs(t *testing.T) {
	const library = "/usr/share/bash-completion/bash_completion"
	testenv.Program(t, "dh_bash-completion", "bash-completion") // the package's only program
	dir := t.TempDir()
	testenv.Check(t, os.Symlink(os.Args[0], filepath.Join(dir, "mcxbench")))
	bash := exec.CommandContext(t.Context(), "bash", "-c", `source "$0"; source <(mcxbench completion bash)
		COMP_LINE='mcxbench run mcvideo/6.9'; COMP_WORDS=($COMP_LINE) COMP_CWORD=2 COMP_POINT=${#COMP_LINE} COMP_TYPE=37
		__start_mcxbench; echo "${COMPREPLY[@]}"`, library)
	bash.Env = append(os.Environ(), asProgram+"=1", "PATH="+dir+":"+os.Getenv("PATH"))
	if out, err := bash.Output(); err != nil || strings.TrimSpace(string(out)) != "mcvideo/6.9.1 mcvideo/6.9.2" {
		t.Errorf("got %q, %v", out, err)
	}
}
