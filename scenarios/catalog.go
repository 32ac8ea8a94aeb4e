package scenarios

import (
	"cmp"
	"embed"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"mcxbench/internal/record"
	"mcxbench/internal/userfile"
)

// The IDs of the cases that are not 3GPP's text begin with one of these.
const (
	derivedPrefix = "derived/"
	extraPrefix   = "extra/"
)

//go:embed cases
var embedded embed.FS

var builtIn = sync.OnceValues(func() ([]*Case, error) {
	var names []string
	err := fs.WalkDir(embedded, "cases", func(name string, _ fs.DirEntry, err error) error {
		if path.Ext(name) == ".yaml" {
			names = append(names, name)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	var cases []*Case
	for _, name := range names {
		data, err := embedded.ReadFile(name)
		if err != nil {
			return nil, err
		}
		c, err := parse(name, data)
		if err != nil {
			return nil, err
		}
		c.builtIn = true
		cases = append(cases, c)
	}
	slices.SortFunc(cases, func(a, b *Case) int { return cmp.Compare(sortKey(a.ID()), sortKey(b.ID())) })
	return cases, nil
})

var digits = regexp.MustCompile(`\d+`)

// sortKey puts 6.1.1.2 before 6.1.1.10, and the cases of 3GPP before the derived ones and then ours.
func sortKey(id string) string {
	padded := digits.ReplaceAllStringFunc(id, func(n string) string { return fmt.Sprintf("%04s", n) })
	return strings.NewReplacer(derivedPrefix, "~1", extraPrefix, "~2").Replace(padded)
}

// Select returns the cases that the patterns name, in their order and each once. A pattern is a
// case's ID, a glob of IDs, or the name of a YAML file. With no pattern it returns every built-in case.
func Select(patterns ...string) ([]*Case, error) {
	all, err := builtIn()
	if err != nil || len(patterns) == 0 {
		return slices.Clone(all), err
	}
	var selected []*Case
	from := map[string]string{} // the file of each selected ID; empty if it is built in
	for _, pattern := range patterns {
		matches, file, err := match(pattern, all)
		if err != nil {
			return nil, err
		}
		for _, c := range matches {
			if other, seen := from[c.ID()]; !seen {
				selected, from[c.ID()] = append(selected, c), file
			} else if other != file {
				return nil, fmt.Errorf("%s and %s both have the id %s; give one another", cmp.Or(other, "a built-in case"), cmp.Or(file, "a built-in case"), c.ID())
			}
		}
	}
	return selected, nil
}

func match(pattern string, all []*Case) (matches []*Case, file string, err error) {
	if userfile.IsYAML(pattern) {
		c, err := Load(pattern)
		return []*Case{c}, filepath.Clean(pattern), err
	}
	var ids []string
	for _, c := range all {
		ids = append(ids, c.ID())
		matched, err := record.MatchID(pattern, c.ID())
		if err != nil {
			return nil, "", fmt.Errorf("%q: %w", pattern, err)
		}
		if matched {
			matches = append(matches, c)
		}
	}
	if len(matches) == 0 {
		return nil, "", fmt.Errorf("no case matches %q; %smcxbench list shows them all", pattern, suggest(pattern, ids))
	}
	return matches, "", nil
}

// suggest takes a bare clause number for what it is, and makes no wild guess.
func suggest(pattern string, ids []string) string {
	nearest, edits := userfile.Nearest(pattern, ids)
	if i := slices.IndexFunc(ids, func(id string) bool { return path.Base(id) == pattern }); i >= 0 {
		nearest, edits = ids[i], 0
	}
	if edits > len(pattern)/2 {
		return ""
	}
	return "did you mean " + nearest + "? "
}
