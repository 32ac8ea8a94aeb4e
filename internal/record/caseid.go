package record

import (
	"path"
	"strings"
)

// MatchID reports whether a glob matches the ID of a case. A star matches across slashes.
func MatchID(pattern, id string) (bool, error) {
	flat := strings.NewReplacer("/", "|").Replace
	return path.Match(flat(strings.ToLower(pattern)), flat(id))
}
