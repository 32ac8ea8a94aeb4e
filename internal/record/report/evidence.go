package report

import (
	"io/fs"
	"net/url"
	"slices"
	"strings"

	"mcxbench/internal/record"
)

// evidenceFile is a screenshot, a log, or something that a lab's program has left.
type evidenceFile struct{ Name, Link string }

// evidenceOf leaves out any path that does not lie in the folder for evidence.
func evidenceOf(paths []string) (files []evidenceFile) {
	for _, path := range paths {
		parts := strings.SplitN(path, "/", 3)
		if len(parts) == 3 && parts[0] == record.EvidenceFolder && fs.ValidPath(path) {
			files = append(files, evidenceFile{Name: parts[2], Link: (&url.URL{Path: path}).EscapedPath()})
		}
	}
	return files
}

// HasEvidence reports whether any attempt has left files.
func (p *page) HasEvidence() bool {
	return slices.ContainsFunc(p.entries, func(e *entry) bool { return len(e.Evidence) > 0 })
}
