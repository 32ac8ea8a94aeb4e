package main

import (
	"archive/zip"
	"bytes"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/testenv"
)

// The project here is a stand-in, since the real one takes minutes to build without a cache.
func TestReleaseOfATaggedClone(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the archive for Windows is no tar file")
	}
	for name, debianPackage := range map[string]string{"git": "git", "tar": "tar", "sha256sum": "coreutils"} {
		testenv.Program(t, name, debianPackage)
	}
	t.Chdir(t.TempDir())
	do := func(name string, args ...string) string {
		t.Helper()
		out, err := run([]string{"GIT_CONFIG_GLOBAL=" + os.DevNull, "LC_ALL=C"}, name, args...)
		testenv.Check(t, err)
		return out
	}
	host := []string{runtime.GOOS + "/" + runtime.GOARCH}
	testenv.Fails(t, release("dist", host, io.Discard), "project's root")
	testenv.Fails(t, release("dist", []string{"linux"}, io.Discard), "not one of linux/amd64")
	for name, text := range map[string]string{
		"go.mod":               "module mcxbench\ngo 1.26\nrequire library.example/a v1.0.0\nreplace library.example/a => ./a",
		"cmd/mcxbench/main.go": "package main\nimport _ \"library.example/a\"\nfunc main() {}",

		"a/go.mod": "module library.example/a", "a/a.go": "package a", "a/LICENSE": "",
		"README.md": "", "LICENSE": "", "docs/a.md": "", "configs/virtual.yaml": "", "configs/secret.yaml": "", ".gitignore": "secret.yaml",
	} {
		testenv.Check(t, os.MkdirAll(filepath.Dir(name), 0o700))
		testenv.Check(t, os.WriteFile(name, []byte(text), 0o600))
	}
	for _, args := range []string{"init -q -b main", "add .", "-c user.name=test -c user.email=test@example.org commit -qm first", "tag v1.2.3"} {
		do("git", strings.Fields(args)...)
	}
	testenv.Check(t, release("dist", host, io.Discard))

	t.Chdir("dist")
	folder := "mcxbench_v1.2.3_" + runtime.GOOS + "_" + runtime.GOARCH
	testenv.Contains(t, do("sha256sum", "-c", "SHA256SUMS"), folder+".tar.gz: OK")
	listing := do("tar", "-tzf", folder+".tar.gz")
	if testenv.Contains(t, listing, "/README.md", folder+"/LICENSE", "/docs/a.md", "/configs/virtual.yaml", "/licences/library.example/a/LICENSE"); strings.Contains(listing, "secret") {
		t.Errorf("a file that git ignores is shipped:\n%s", listing)
	}
	do("tar", "-xzf", folder+".tar.gz")
	do("./"+folder+"/mcxbench", "version")
}

func TestZip(t *testing.T) {
	data, err := packZip("top", time.Now(), []file{{"docs/a.md", 0o644, []byte("text")}})
	testenv.Check(t, err)
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	testenv.Check(t, err)
	if got, err := fs.ReadFile(archive, "top/docs/a.md"); err != nil || string(got) != "text" {
		t.Errorf("got %q, %v", got, err)
	}
}
