package xcapdiff

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
)

// MaxSelectorSize is the limit on a selector, in bytes.
const MaxSelectorSize = 8 << 10

// Selector is the part of an XCAP URI that follows the root (RFC 4825 6), with its escapes undone.
type Selector struct {
	AUID string
	// XUI is the user, or empty in the global tree.
	XUI string
	// Path is what lies under the user's folder, or under "global".
	Path []string
	// Folder is set if Path names a collection (RFC 5875 4.1), and not a document.
	Folder bool
	// Node holds the steps after "~~", if the selector goes on into the document.
	Node []string
}

// ParseSelector reads a selector that is relative to the XCAP root.
func ParseSelector(text string) (Selector, error) {
	if len(text) > MaxSelectorSize {
		return Selector{}, fmt.Errorf("a selector of %d bytes is over the limit of %d", len(text), MaxSelectorSize)
	}
	path, _, _ := strings.Cut(text, "?") // the query only binds namespace prefixes
	segments := strings.Split(path, "/")
	for i, segment := range segments {
		if plain, err := url.PathUnescape(segment); err == nil { // else a per cent sign stands for itself
			segments[i] = plain
		}
	}
	var s Selector
	if i := slices.Index(segments, "~~"); i >= 0 {
		segments, s.Node = segments[:i], segments[i+1:]
	} else if last := len(segments) - 1; segments[last] == "" {
		segments, s.Folder = segments[:last], true
	}
	switch {
	case slices.Contains(segments, ""):
		return Selector{}, fmt.Errorf("the selector %.200q has an empty segment", text)
	case len(segments) >= 3 && segments[1] == "users":
		s.AUID, s.XUI, s.Path = segments[0], segments[2], segments[3:]
	case len(segments) >= 2 && segments[1] == "global":
		s.AUID, s.Path = segments[0], segments[2:]
	default:
		return Selector{}, fmt.Errorf("the selector %.200q begins with neither AUID/users/XUI nor AUID/global", text)
	}
	s.Folder = s.Folder || len(s.Path) == 0
	return s, nil
}

// Group is the group ID that follows the prefix, GroupPrefix or KeysPrefix, if the selector has that prefix.
func (s Selector) Group(prefix string) (string, bool) {
	if s.XUI != "" {
		return "", false
	}
	return strings.CutPrefix(s.AUID+"/global/"+strings.Join(s.Path, "/"), prefix)
}

// Relative turns a reference into a selector, if it lies under the XCAP root. The reference may be a selector already,
// or an absolute path or URI. HTTP and HTTPS count as one, since a client may secure what the root does not.
func Relative(root, reference string) (string, bool) {
	rootHost, rootPath := splitHTTP(root)
	host, path := splitHTTP(reference)
	if host != "" && host != rootHost {
		return "", false
	}
	if host == "" && !strings.HasPrefix(path, "/") {
		return strings.TrimPrefix(path, "./"), true
	}
	return strings.CutPrefix(path, strings.TrimSuffix(rootPath, "/")+"/")
}

// splitHTTP gives the host in lower case and without its default port. What is no HTTP URI is all path.
func splitHTTP(uri string) (host, path string) {
	scheme, rest, _ := strings.Cut(uri, "://")
	defaultPort := ":80"
	switch strings.ToLower(scheme) {
	case "http":
	case "https":
		defaultPort = ":443"
	default:
		return "", uri
	}
	host, path, _ = strings.Cut(rest, "/")
	return strings.TrimSuffix(strings.ToLower(host), defaultPort), "/" + path
}
