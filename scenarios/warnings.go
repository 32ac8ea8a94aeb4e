package scenarios

import (
	"slices"

	"mcxbench/internal/route"
)

// Warnings names what is skipped in the files that the case reads, such as a line of a route that is cut short.
func (c *Case) Warnings() []string {
	var warnings []string
	for _, path := range c.files() {
		if r, _ := route.Load(path); r.Warning != "" { // loading the case has shown any error
			warnings = append(warnings, r.Warning)
		}
	}
	slices.Sort(warnings)
	return warnings
}
