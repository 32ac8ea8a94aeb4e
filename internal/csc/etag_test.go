package csc

import (
	"net/http"
	"strings"
	"testing"

	"mcxbench/internal/clock"
	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

func TestIfNoneMatch(t *testing.T) {
	for field, want := range map[string]bool{
		`"a1"`:                true,
		`W/"a1"`:              true,
		`*`:                   true,
		`"x", W/"y,z" ,,"a1"`: true,
		"\"x\"\n\"a1\"":       true, // two field lines
		``:                    false,
		`a1`:                  false,
		`"A1"`:                false,
		`w/"a1"`:              false,
		`"*"`:                 false,
		`"x,"a1"`:             false,
	} {
		if got := clientHas(http.Header{"If-None-Match": strings.Split(field, "\n")}, "a1"); got != want {
			t.Errorf("%s: got %v", field, got)
		}
	}
}

func TestACopyIsGoodUntilTheTagsAreRenewed(t *testing.T) {
	s, err := Start(load(t), clock.Wall{}, record.New(clock.Wall{}), func(Exchange) {})
	testenv.Check(t, err)
	defer s.Close()
	web := client(t, s)
	_, _, header := ask(t, web, "GET", s.InitialConfigURL(), "")
	tag := header.Get("ETag")
	status, body, header := ask(t, web, "GET", s.InitialConfigURL(), "", "If-None-Match", tag)
	if status != 304 || body != "" || header.Get("ETag") != tag {
		t.Errorf("with its tag: got %d %v %q", status, header, body)
	}
	s.RenewTags()
	if status, _, _ := ask(t, web, "GET", s.InitialConfigURL(), "", "If-None-Match", tag); status != 200 {
		t.Errorf("with the old tag: got %d", status)
	}
}

func TestRenewedTagsAreNewAcrossRuns(t *testing.T) {
	for _, entry := range []string{initial, ueConfigs, profiles + userA, serviceConfig, groups + groupA} {
		first, _ := open(t).Resolve(entry)
		seen := map[string]bool{first.ETag: true}
		for _, c := range []*Core{open(t), open(t)} {
			if r, _ := c.Resolve(entry); r.ETag != first.ETag {
				t.Errorf("%s: the tag changes from run to run unasked", entry)
			}
			for range 2 {
				c.RenewTags()
				r, _ := c.Resolve(entry)
				if seen[r.ETag] {
					t.Errorf("%s has the tag %q again", entry, r.ETag)
				}
				seen[r.ETag] = true
			}
		}
	}
}

func FuzzIfNoneMatch(f *testing.F) {
	f.Add(`"x", W/"a1"`)
	f.Fuzz(func(t *testing.T, field string) {
		named := strings.Contains(field, `"a1"`) || strings.TrimSpace(field) == "*"
		if clientHas(http.Header{"If-None-Match": {field}}, "a1") && !named {
			t.Errorf("%q matches a tag that it does not name", field)
		}
	})
}
