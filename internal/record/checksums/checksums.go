// Package checksums lists the files of a run folder with their SHA-256, in the form that `sha256sum -c` reads.
package checksums

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"mcxbench/internal/record"
)

// Name is the list's file in a run folder.
const Name = "SHA256SUMS"

// covered are the run's own files and folders. A log that the user keeps beside them may still grow, and so
// may what is kept for InfluxDB.
var covered = []string{
	record.JournalName, "plan.json", "cases", "result.json", "junit.xml", "report.html", "report-files",
	"capture.pcapng", "capture-clear.pcapng", record.EvidenceFolder,
}

// Write makes the list. It comes after all other outputs.
func Write(dir string) error {
	return record.Replace(filepath.Join(dir, Name), func(to io.Writer) error {
		for _, top := range covered {
			err := filepath.WalkDir(filepath.Join(dir, top), func(path string, entry fs.DirEntry, err error) error {
				if errors.Is(err, fs.ErrNotExist) {
					return nil
				}
				if err != nil || !entry.Type().IsRegular() {
					return err
				}
				return writeLine(to, dir, path)
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// escapes are those of sha256sum, which marks a line that has any with a backslash in front.
var escapes = strings.NewReplacer(`\`, `\\`, "\n", `\n`, "\r", `\r`)

func writeLine(to io.Writer, dir, path string) error {
	sum, err := Of(path)
	if err != nil {
		return err
	}
	name, err := filepath.Rel(dir, path)
	if err != nil {
		return err
	}
	name = filepath.ToSlash(name)
	if escaped := escapes.Replace(name); escaped != name {
		sum, name = `\`+sum, escaped
	}
	_, err = fmt.Fprintf(to, "%s  %s\n", sum, name)
	return err
}

// Of is the SHA-256 of a file, in hex.
func Of(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return fmt.Sprintf("%x", hash.Sum(nil)), err
}

// Withdraw removes the list of a run that goes on, since it no longer holds.
func Withdraw(dir string) error {
	if err := os.Remove(filepath.Join(dir, Name)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
