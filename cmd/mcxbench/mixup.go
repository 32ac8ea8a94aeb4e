package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
)

// mixUp explains a file that was given where another kind belongs. It is nil if there is none.
func mixUp(c *cobra.Command) error {
	type given struct{ file, kind string }
	var files []given
	for _, place := range []struct{ flag, kind string }{{"config", "bench"}, {"plan", "plan"}} {
		if file, _ := c.Flags().GetString(place.flag); file != "" {
			files = append(files, given{file, place.kind})
		}
	}
	if c.ValidArgsFunction != nil { // its arguments are cases
		for _, file := range c.Flags().Args() {
			files = append(files, given{file, "case"})
		}
	}
	for _, g := range files {
		if info, err := os.Stat(g.file); err != nil || !info.Mode().IsRegular() { // a pipe has been read already
			continue
		}
		if kind, err := kindOf(g.file); err == nil && kind.name != g.kind {
			return fmt.Errorf("%s is %s file, not a %s file; %s", g.file, withArticle(kind.name), g.kind, kind.place)
		}
	}
	return nil
}

func withArticle(noun string) string {
	if strings.ContainsAny(noun[:1], "aeiou") {
		return "an " + noun
	}
	return "a " + noun
}
