package userfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

var jsonEscape = regexp.MustCompile(`(?i)\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}|\\.`)

// joinSurrogates rewrites the two escapes of JSON that the YAML parser lacks: a surrogate pair, and \/.
func joinSurrogates(data []byte) []byte {
	return jsonEscape.ReplaceAllFunc(data, func(escape []byte) []byte {
		var text string
		if (len(escape) > 6 || escape[1] == '/') && json.Unmarshal(fmt.Appendf(nil, `"%s"`, escape), &text) == nil {
			return []byte(text)
		}
		return escape
	})
}

func parseYAML(data []byte) (*yaml.Node, error) {
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	var root *yaml.Node
	for {
		var doc yaml.Node
		err := decoder.Decode(&doc)
		switch {
		case errors.Is(err, io.EOF) && root == nil:
			return nil, errors.New("the file is empty")
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, explainYAML(err, data)
		case len(doc.Content) == 0 || doc.Content[0].Tag == "!!null":
		case root != nil:
			return nil, errorAt(&doc, "a second document begins; a file holds one")
		default:
			root = doc.Content[0]
		}
	}
}

var (
	yamlPlace = regexp.MustCompile(`(?s)^yaml: line (\d+): (.*)`)
	tabIndent = regexp.MustCompile(`(?m)^ *\t`)
)

// explainYAML adds the usual cause to the parser's words.
func explainYAML(err error, data []byte) error {
	at := &placed{error: err}
	if m := yamlPlace.FindStringSubmatch(err.Error()); m != nil {
		at.line, _ = strconv.Atoi(m[1])
		at.error = errors.New(m[2])
	}
	says := func(words string) bool { return strings.Contains(err.Error(), words) }
	switch {
	case says("escape") || says("hexdecimal"):
		at.error = fmt.Errorf("%w; put text with backslashes in single quotes", at.error)
	case tabIndent.Match(data):
		at.error = fmt.Errorf("%w; YAML is indented with spaces, and this file has tabs", at.error)
	case says("mapping values are not allowed"):
		at.error = fmt.Errorf("%w; check the indentation, and put text that holds a colon in quotes", at.error)
	case says("unknown anchor") || says("alphabetic or numeric"):
		at.error = fmt.Errorf("%w; put text that begins with * or & in quotes", at.error)
	}
	return at
}

var curlyQuoted = regexp.MustCompile(`^[“„‘].*[”“’]$`)

// checkTyping finds what is good YAML and yet not what its writer meant.
func checkTyping(n *yaml.Node) error {
	if n.Style == 0 && curlyQuoted.MatchString(n.Value) {
		return errorAt(n, "the text is in curly quotes, as a word processor types them; use straight ones")
	}
	// YAML takes a password such as !Secret1 for a tag, or &Secret1 for an anchor, of an empty value.
	if strings.HasPrefix(n.Tag, "!") && !strings.HasPrefix(n.Tag, "!!") || n.Anchor != "" && n.Tag == "!!null" && n.Value == "" {
		return errorAt(n, "put text that begins with ! or & in quotes")
	}
	for i, child := range n.Content {
		// {level: -7,5} is the keys level and 5; [-7,5] cannot be told from a list of two.
		if n.Kind == yaml.MappingNode && i > 0 && i%2 == 0 && n.Content[i+1].Tag == "!!null" {
			if value := n.Content[i-1]; value.Line == child.Line && value.Column+utf8.RuneCountInString(value.Value)+1 == child.Column {
				return errorAt(value, "the value has a comma, which ends it inside { }; write a decimal point, or put text in quotes")
			}
		}
		if err := checkTyping(child); err != nil {
			return err
		}
	}
	return nil
}

// checkSize also replaces aliases with what they stand for.
func checkSize(n *yaml.Node, depth int, budget *int) error {
	if *budget--; depth > MaxDepth || *budget < 0 {
		return errorAt(n, "the file nests deeper than %d levels or holds more than %d values", MaxDepth, maxNodes)
	}
	for i, child := range n.Content {
		if child.Kind == yaml.AliasNode {
			n.Content[i] = child.Alias
		}
		if err := checkSize(n.Content[i], depth+1, budget); err != nil {
			return err
		}
	}
	return nil
}
