// Command release builds the release archives and their checksums. Run it in the root of a clone:
//
//	go run ./internal/release [-out DIR] [OS/ARCH]...
package main

import (
	"crypto/sha256"
	"debug/buildinfo"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"time"
)

const program = "./cmd/mcxbench"

var (
	platforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64"}
	// Only what git tracks is shipped, so that a lab's own bench file, with its keys, stays out.
	shipped = []string{"README.md", "LICENSE", "docs", "configs", "schemas", "scenarios/cases", ":!*.go"}
)

func main() {
	out := flag.String("out", "dist", "the `DIR` for the archives")
	flag.Parse()
	wanted := flag.Args()
	if len(wanted) == 0 {
		wanted = platforms
	}
	if err := release(*out, wanted, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func release(out string, wanted []string, progress io.Writer) error {
	for _, platform := range wanted {
		if !slices.Contains(platforms, platform) {
			return fmt.Errorf("%q is not one of %s", platform, strings.Join(platforms, ", "))
		}
	}
	if _, err := os.Stat(program); err != nil {
		return fmt.Errorf("run this in the project's root: %w", err)
	}
	documents, err := trackedFiles()
	if err != nil {
		return err
	}
	// Nothing is written before the last build, since a new file in the clone would mark it as dirty.
	var archives []file
	var sums []byte
	for _, platform := range wanted {
		archive, err := build(platform, documents)
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		archives, sums = append(archives, archive), fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive.data), archive.name)
		_, _ = fmt.Fprintln(progress, filepath.Join(out, archive.name))
	}
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}
	for _, f := range append(archives, file{"SHA256SUMS", 0o644, sums}) {
		if err := os.WriteFile(filepath.Join(out, f.name), f.data, f.mode); err != nil {
			return err
		}
	}
	return nil
}

func run(env []string, name string, args ...string) (string, error) {
	c := exec.Command(name, args...)
	c.Env, c.Stderr = append(os.Environ(), env...), os.Stderr
	out, err := c.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w", name, args[0], err)
	}
	return string(out), nil
}

func trackedFiles() (files []file, err error) {
	names, err := run(nil, "git", append([]string{"ls-files", "-z"}, shipped...)...)
	if err != nil {
		return nil, fmt.Errorf("a release is built from a git clone: %w", err)
	}
	for name := range strings.FieldsFuncSeq(names, func(r rune) bool { return r == 0 }) {
		data, err := os.ReadFile(name)
		if err != nil {
			return nil, err
		}
		files = append(files, file{name, 0o644, data})
	}
	return files, nil
}

func build(platform string, documents []file) (archive file, err error) {
	system, processor, _ := strings.Cut(platform, "/")
	name, pack, extension := "mcxbench", packTar, ".tar.gz"
	if system == "windows" {
		name, pack, extension = "mcxbench.exe", packZip, ".zip"
	}
	scratch, err := os.MkdirTemp("", "release")
	if err != nil {
		return archive, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	path, env := filepath.Join(scratch, name), []string{"CGO_ENABLED=0", "GOOS=" + system, "GOARCH=" + processor}
	if _, err := run(env, "go", "build", "-trimpath", "-buildvcs=true", "-race=false", "-ldflags=-s -w", "-o", path, program); err != nil {
		return archive, err
	}
	info, err := buildinfo.ReadFile(path)
	if err != nil {
		return archive, err
	}
	binary, err := os.ReadFile(path)
	if err != nil {
		return archive, err
	}
	notices, err := licences(env)
	if err != nil {
		return archive, err
	}
	folder := strings.Join([]string{"mcxbench", strings.Trim(info.Main.Version, "()"), system, processor}, "_")
	data, err := pack(folder, committed(info), slices.Concat([]file{{name, 0o755, binary}}, documents, notices))
	return file{folder + extension, 0o644, data}, err
}

// committed dates every file, so that one commit always gives the same archives.
func committed(info *debug.BuildInfo) time.Time {
	for _, s := range info.Settings {
		if at, err := time.Parse(time.RFC3339, s.Value); s.Key == "vcs.time" && err == nil {
			return at
		}
	}
	return time.Now()
}

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice)`)

// licences are the terms of the modules in the binary, which ask to go with it.
func licences(env []string) (files []file, err error) {
	list, err := run(env, "go", "list", "-race=false", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", program)
	if err != nil {
		return nil, err
	}
	root, err := run(nil, "go", "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(list + "go " + root))) {
		module, dir, _ := strings.Cut(strings.TrimSpace(line), " ")
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if !entry.Type().IsRegular() || !licenceName.MatchString(entry.Name()) {
				continue
			}
			data, err := os.ReadFile(filepath.Join(dir, entry.Name()))
			if err != nil {
				return nil, err
			}
			files = append(files, file{"licences/" + module + "/" + entry.Name(), 0o644, data})
		}
	}
	return files, nil
}
