package main

import (
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	heading       = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnAnchor = regexp.MustCompile(`[^\w -]`)
	anchoredLink  = regexp.MustCompile(`\]\(([^)#:]*)#([^)]+)\)`)
)

// anchorsOf spells a page's headings as GitHub does in its anchors.
func anchorsOf(page []byte) (anchors []string) {
	for _, match := range heading.FindAllSubmatch(page, -1) {
		words := notInAnAnchor.ReplaceAllString(strings.ToLower(string(match[1])), "")
		anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
	}
	return anchors
}

func shippedPages(t *testing.T) map[string][]byte {
	t.Helper()
	pages := map[string][]byte{}
	for _, f := range shippedFiles(t) {
		if path.Ext(f.name) == ".md" {
			pages[f.name] = f.data
		}
	}
	return pages
}

func TestEachAnchorHasItsHeading(t *testing.T) {
	pages := shippedPages(t)
	for name, page := range pages {
		for _, match := range anchoredLink.FindAllSubmatch(page, -1) {
			target, anchor := name, string(match[2])
			if len(match[1]) > 0 {
				target = path.Join(path.Dir(name), string(match[1]))
			}
			if !slices.Contains(anchorsOf(pages[target]), anchor) {
				t.Errorf("%s links to %s#%s, which is no heading there", name, target, anchor)
			}
		}
	}
}

func TestTheREADMELeadsToEveryPage(t *testing.T) {
	pages := shippedPages(t)
	for name := range pages {
		if path.Dir(name) == "docs" && !strings.Contains(string(pages["README.md"]), "]("+name+")") {
			t.Errorf("README.md does not link to %s", name)
		}
	}
}
