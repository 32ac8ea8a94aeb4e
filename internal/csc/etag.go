package csc

import (
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
)

// RenewTags gives every document an entity tag that no client has seen, in this run or any other.
// It notifies nobody.
func (c *Core) RenewTags() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.tagSalt = rand.Text()
}

// etag depends on the content alone until RenewTags, so a handset's copy stays good from one run to the next.
func (c *Core) etag(content []byte) string {
	c.mu.Lock()
	salt := c.tagSalt
	c.mu.Unlock()
	return fmt.Sprintf("%.8x", sha256.Sum256(slices.Concat([]byte(salt), content)))
}

// listedTag is the first member of a list of entity tags, in which a comma may stand (RFC 9110 5.6.1 and 8.8.3).
var listedTag = regexp.MustCompile(`^[ \t,]*(?:W/)?"([^"]*)"[ \t]*(?:,|$)`)

// clientHas evaluates If-None-Match, by the weak comparison (RFC 9110 13.1.2). maxRequest limits the field.
func clientHas(header http.Header, tag string) bool {
	list := strings.Join(header.Values("If-None-Match"), ",")
	if strings.TrimSpace(list) == "*" {
		return true
	}
	for {
		member := listedTag.FindStringSubmatch(list)
		if member == nil {
			return false
		}
		if member[1] == tag {
			return true
		}
		list = list[len(member[0]):]
	}
}
