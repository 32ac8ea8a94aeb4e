package scenarios

import (
	"slices"
	"strings"

	"mcxbench/internal/engine"
)

// needsSetting reports whether a case is skipped unless a key of the bench file has a certain value.
func needsSetting(c *Case, key string) bool {
	return slices.ContainsFunc(c.needs(), func(n engine.Need) bool { return strings.HasPrefix(n.What, key+":") })
}

// needsServers is true of a case that cannot run with a preshared key.
func needsServers(c *Case) bool { return needsSetting(c, "mcx.bootstrap") }

// fitFor leaves out the cases that a bench with these settings skips for its lack of keys or of encryption.
func fitFor(sets string, cases []*Case) []*Case {
	return slices.DeleteFunc(slices.Clone(cases), func(c *Case) bool {
		return strings.Contains(sets, "mcx.bootstrap=preshared") && needsServers(c) ||
			strings.Contains(sets, "mcx.encrypt_xml=false") && needsSetting(c, "mcx.encrypt_xml")
	})
}
