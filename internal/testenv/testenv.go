// Package testenv holds what tests share: outside programs and files, servers on loopback, and a few checks.
package testenv

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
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
func Root() string { return root }

// root is found before a test can change the working folder. Source paths would not survive -trimpath.
var root = findRoot()

func findRoot() string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
	}
	return dir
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

// Validate has xmllint check a document against a schema of ../shared/schemas.
func Validate(t testing.TB, schema string, document []byte) {
	t.Helper()
	lint := exec.Command(Program(t, "xmllint", "libxml2-utils"), "--noout", "--nonet", "--schema", Shared(t, "schemas/"+schema), "-")
	lint.Stdin = bytes.NewReader(document)
	if out, err := lint.CombinedOutput(); err != nil {
		t.Errorf("xmllint with %s: %s\n%s", schema, out, document)
	}
}
