package main

import (
	"bytes"
	"compress/gzip"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"testing"

	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

func contentsOf(t *testing.T, dir string) map[string][]byte {
	files := map[string][]byte{}
	testenv.Check(t, filepath.WalkDir(dir, func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name], err = os.ReadFile(name)
		}
		return err
	}))
	return files
}

func TestAFolderThatHasLostItsJournalIsLeftAsItIs(t *testing.T) {
	finished := start(t, "run", shortCase(t, "a"), "--set", "mcx.bootstrap=preshared").ends(0).dir
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, _ = packer.Write(fileBytes(t, finished, record.JournalName))
	testenv.Check(t, packer.Close())
	for name, lose := range map[string]func(journal string) error{
		"moved away": os.Remove,
		"compressed": func(journal string) error {
			testenv.Check(t, os.WriteFile(journal+".gz", packed.Bytes(), 0o600))
			return os.Remove(journal)
		},
		"compressed under its name": func(journal string) error { return os.WriteFile(journal, packed.Bytes(), 0o600) },
		"emptied":                   func(journal string) error { return os.Truncate(journal, 0) },
		"emptied after a kill": func(journal string) error {
			testenv.Check(t, os.Remove(filepath.Join(filepath.Dir(journal), "report.html")))
			return os.Truncate(journal, 0)
		},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			testenv.Check(t, os.CopyFS(dir, os.DirFS(finished)))
			testenv.Check(t, lose(filepath.Join(dir, record.JournalName)))
			before := contentsOf(t, dir)
			resumed(t, dir).ends(exitUsage, record.JournalName)
			start(t, "run", "mcptt/6.3.2", "--out", dir).ends(exitUsage, "holds a run already")
			if !maps.EqualFunc(before, contentsOf(t, dir), bytes.Equal) {
				t.Error("the folder has changed")
			}
		})
	}
}
