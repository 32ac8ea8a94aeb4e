package xcapdiff

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

var selectors = map[string]string{
	"a/users/sip%3Au%40example.org/x%2Fy.xml": `"a" "sip:u@example.org" ["x/y.xml"] false []`,
	"a/users/tel:+1/urn:uuid:1/":              `"a" "tel:+1" ["urn:uuid:1"] true []`,
	"a/users/100%":                            `"a" "100%" [] true []`,
	"a/global/":                               `"a" "" [] true []`,
	"a/global/b/%7E%7e/c/p:d?xmlns(p=a/b)":    `"a" "" ["b"] false ["c" "p:d"]`,
}

func TestParseSelector(t *testing.T) {
	for text, want := range selectors {
		s, err := ParseSelector(text)
		if got := fmt.Sprintf("%q %q %q %v %q", s.AUID, s.XUI, s.Path, s.Folder, s.Node); err != nil || got != want {
			t.Errorf("%s: got %s, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"":                                     "begins with neither",
		"a/users/":                             "begins with neither",
		"a%2Fglobal/b":                         "begins with neither",
		"a/users//b":                           "empty segment",
		strings.Repeat("a", MaxSelectorSize+1): "limit",
	} {
		_, err := ParseSelector(text)
		testenv.Fails(t, err, want)
	}
}

func TestRelative(t *testing.T) {
	const root = "http://xcap.example.org/root"
	for reference, under := range map[string]bool{
		"a/global/b":       true,
		"./a/global/b":     true,
		"/root/a/global/b": true,
		"http://xcap.example.org/root/a/global/b":      true,
		"HTTP://XCAP.example.org:80/root/a/global/b":   true,
		"https://xcap.example.org:443/root/a/global/b": true,
		"/a/global/b": false,
		"http://xcap.example.org/rooted/a/global/b":    false,
		"http://xcap.example.org:8080/root/a/global/b": false,
		"http://other.example.org/root/a/global/b":     false,
	} {
		if got, found := Relative(root, reference); found != under || found && got != "a/global/b" {
			t.Errorf("%s: got %q, %v", reference, got, found)
		}
	}
}

func FuzzParseSelector(f *testing.F) {
	for text := range selectors {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		const root = "http://xcap.example.org"
		if got, under := Relative(root, root+"/"+text); !under || got != text {
			t.Errorf("%q comes back from under its root as %q", text, got)
		}
		s, err := ParseSelector(text)
		if err == nil && (s.AUID == "" || slices.Contains(s.Path, "") || len(s.Path) == 0 && !s.Folder) {
			t.Errorf("%q names nothing: %+v", text, s)
		}
	})
}
