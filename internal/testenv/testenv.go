// Package testenv finds what tests need from outside the project.
package testenv

import (
	"bytes"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
)

// Required is the variable that turns the skip for a missing program into a failure.
const Required = "REQUIRE_OUTSIDE_PROGRAMS"

// Program returns the path of an outside program, or skips the test.
func Program(t testing.TB, name, debianPackage string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil && os.Getenv(Required) != "" {
		t.Fatalf("%s is missing; install %s", name, debianPackage)
	}
	if err != nil {
		t.Skipf("%s is missing; install %s to run this test", name, debianPackage)
	}
	return path
}

// Root returns the project's folder.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..")
}

// Shared returns a file of the folder ../shared, which holds 3GPP's schemas and vectors, or skips the test.
func Shared(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(Root(), "..", "shared", name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("../shared/%s is absent", name)
	}
	return path
}

// File writes a file in a folder of the test's own.
func File(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	Check(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// Check ends the test on an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Contains fails the test unless text holds every one of wanted.
func Contains(t testing.TB, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("want %q in:\n%s", want, text)
		}
	}
}

// Fails fails the test unless there is an error that holds every one of wanted.
func Fails(t testing.TB, err error, wanted ...string) {
	t.Helper()
	if err == nil {
		t.Errorf("got no error, want one with %q", wanted)
		return
	}
	Contains(t, err.Error(), wanted...)
}

// Validate has xmllint check a document against a schema of ../shared/schemas.
func Validate(t testing.TB, schema string, document []byte) {
	t.Helper()
	lint := exec.Command(Program(t, "xmllint", "libxml2-utils"), "--noout", "--nonet", "--schema", Shared(t, "schemas/"+schema), "-")
	lint.Stdin = bytes.NewReader(document)
	if out, err := lint.CombinedOutput(); err != nil {
		t.Errorf("xmllint with %s: %s\n%s", schema, out, document)
	}
}

// FreeAddr returns a loopback address that was free for both TCP and UDP a moment ago.
func FreeAddr(t testing.TB) netip.AddrPort {
	t.Helper()
	for {
		tcp, err := net.Listen("tcp", "127.0.0.1:0")
		Check(t, err)
		udp, err := net.ListenPacket("udp", tcp.Addr().String())
		Check(t, tcp.Close())
		if err == nil {
			Check(t, udp.Close())
			return netip.MustParseAddrPort(tcp.Addr().String())
		}
	}
}

// Output is a writer whose text a test can wait for.
type Output struct {
	mu      sync.Mutex
	text    strings.Builder
	waiting []func()
}

func (o *Output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.text.Write(p)
	for _, check := range o.waiting {
		check()
	}
	return len(p), nil
}

func (o *Output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

// Shows returns a channel that is closed once the text has been written.
func (o *Output) Shows(text string) <-chan struct{} {
	o.mu.Lock()
	defer o.mu.Unlock()
	shown := make(chan struct{})
	done := sync.OnceFunc(func() { close(shown) })
	check := func() {
		if strings.Contains(o.text.String(), text) {
			done()
		}
	}
	check()
	o.waiting = append(o.waiting, check)
	return shown
}
