package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/testenv"
)

func shippedFiles(t *testing.T) []file {
	t.Helper()
	testenv.Program(t, "git", "git")
	t.Chdir(testenv.Root())
	if _, err := os.Stat(".git"); err != nil {
		t.Skip("this is no git clone")
	}
	files, err := trackedFiles()
	testenv.Check(t, err)
	return files
}

func TestTheArchiveHoldsWhatItsDocsLinkTo(t *testing.T) {
	files, link := shippedFiles(t), regexp.MustCompile(`\]\(([^)#:]+)[)#]`)
	for _, f := range files {
		if path.Ext(f.name) == ".go" {
			t.Errorf("%s is shipped", f.name)
		}
		if path.Ext(f.name) != ".md" {
			continue
		}
		for _, match := range link.FindAllSubmatch(f.data, -1) {
			target := path.Join(path.Dir(f.name), string(match[1]))
			if !slices.ContainsFunc(files, func(o file) bool { return strings.HasPrefix(o.name+"/", target+"/") }) {
				t.Errorf("%s links to %s, which is not shipped", f.name, target)
			}
		}
	}
}

// The sample has a fixed port, so it runs in a network of its own. SIPp is the client.
func TestTheCISampleRunsFromAnArchive(t *testing.T) {
	sipp, tar := testenv.Program(t, "sipp", "sip-tester"), testenv.Program(t, "tar", "tar")
	if !testenv.InNamespace(t) {
		return
	}
	files := shippedFiles(t)
	// The program is built as the tests are, since a release's own flags would miss the build cache.
	work := t.TempDir()
	_, err := run(nil, "go", "build", "-buildvcs=false", "-o", filepath.Join(work, "built"), program)
	testenv.Check(t, err)
	binary, err := os.ReadFile(filepath.Join(work, "built"))
	testenv.Check(t, err)
	archive, err := packTar("release", time.Now(), append(files, file{"mcxbench", 0o755, binary}))
	testenv.Check(t, err)
	_, err = run(nil, tar, "-xzf", testenv.File(t, "release.tar.gz", string(archive)), "-C", work)
	testenv.Check(t, err)

	folder := filepath.Join(work, "release")
	read := func(name string) string {
		t.Helper()
		data, err := os.ReadFile(filepath.Join(folder, name))
		testenv.Check(t, err)
		return string(data)
	}
	job := exec.Command("sh", "-ec", regexp.MustCompile(`(?m)^\./mcxbench run .*`).FindString(read("docs/ci.md")))
	const client = `echo started; %s 127.0.0.1:15060 -i 127.0.0.1 -p 15061 -m 1 -nostdin -key mc mcptt -key suffix '' ` +
		`-sf '%s/register.xml' -oocsf '%[2]s/location.xml'; echo the client is a child of this shell`
	scenarios := filepath.Join(testenv.Root(), "cmd", "mcxbench", "testdata")
	job.Dir, job.Env = folder, append(os.Environ(), "CLIENT="+fmt.Sprintf(client, sipp, scenarios))
	out, err := job.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	const log = "evidence/mcptt-6.3.2-update-1/client.log"
	testenv.Contains(t, read("results/"+log), "started")
	testenv.Contains(t, read("results/report.html"), `href="`+log+`"`)
	port, err := net.ListenPacket("udp", "127.0.0.1:15061")
	if err != nil {
		t.Fatalf("the client is still running: %v", err)
	}
	testenv.Check(t, port.Close())
}
