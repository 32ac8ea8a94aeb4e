package handset

import (
	"os"
	"strings"
	"syscall"
	"testing"

	"mcxbench/internal/testenv"
)

// A wrong port hangs here, until the test's time runs out.
func TestThePortClosesThoughAnotherProgramHasItOpen(t *testing.T) {
	commands := make(chan string, 1)
	p, err := openATPort(func(line string) { commands <- line })
	testenv.Check(t, err)
	if strings.HasPrefix(p.name, "tcp://") {
		p.close()
		t.Skip("this system has no pseudo-terminal")
	}
	other, err := os.OpenFile(p.name, os.O_WRONLY|syscall.O_NOCTTY, 0)
	testenv.Check(t, err)
	defer func() { _ = other.Close() }()
	_, err = other.WriteString("AT\r")
	testenv.Check(t, err)
	if line := <-commands; line != "AT" {
		t.Errorf("got %q", line)
	}
	if p.close(); len(commands) > 0 {
		t.Errorf("closing gave the command %q", <-commands)
	}
}
