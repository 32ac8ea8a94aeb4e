package sipmsg

import (
	"bytes"
	"slices"
	"strings"
)

const (
	lineEnd        = "\r\n"
	maxBoundary    = 70 // RFC 2046 5.1.1
	typeCharacters = "abcdefghijklmnopqrstuvwxyz0123456789.+-"
)

// plainParts cuts the usual body in place, since mime/multipart copies it twice. It refuses nothing: for
// all else, faults too, it returns nil, and anyParts decides. FuzzParts holds the two to the same result.
func plainParts(body []byte, boundary string) (parts Parts) {
	delimiter := []byte(lineEnd + "--" + boundary)
	opening := delimiter[len(lineEnd):]
	rest, opened := bytes.CutPrefix(body, opening)
	if !opened || boundary == "" || len(boundary) > maxBoundary || strings.ContainsFunc(boundary, unprintable) {
		return nil
	}
	for len(parts) < MaxParts {
		whole, after, closed := bytes.Cut(rest, delimiter)
		part, plain := plainPart(whole)
		if !closed || !plain || bytes.HasPrefix(part.Content, opening) {
			return nil
		}
		if parts, rest = append(parts, part), after; string(rest) == "--" || string(rest) == "--"+lineEnd {
			return parts
		}
	}
	return nil
}

// plainPart reads what stands between two delimiters.
func plainPart(whole []byte) (part Part, plain bool) {
	whole, begun := bytes.CutPrefix(whole, []byte(lineEnd))
	head, content, ended := bytes.Cut(whole, []byte(lineEnd+lineEnd))
	for line := range strings.SplitSeq(string(head), lineEnd) {
		switch name, value, _ := strings.Cut(line, ": "); {
		case name == "Content-ID" && part.ID == "" && value != "" && !strings.ContainsFunc(value, unprintable):
			part.ID = value
		case name == "Content-Type" && part.Type == "" && isPlainType(value):
			part.Type = value
		default:
			return part, false
		}
	}
	part.Content = slices.Clip(content)
	return part, begun && ended && part.Type != ""
}

func isPlainType(text string) bool {
	kind, subtype, _ := strings.Cut(text, "/")
	return kind != "" && subtype != "" && strings.Trim(kind, typeCharacters) == "" && strings.Trim(subtype, typeCharacters) == ""
}
