// Package userfile reads the files that people write, strictly, with errors that name the place.
// Values are taken from their text as written, so an unquoted 01 or a hex key keeps its digits.
package userfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// Limits of a file.
const (
	MaxSize  = 256 << 10
	MaxDepth = 32
	maxNodes = 100_000 // with aliases expanded
)

// Node is a value and where it was written.
type Node struct {
	yaml   *yaml.Node
	source string // a file, a variable or a flag
	path   string // the keys that lead to it
}

// Text makes a Node of a value from the command line or the environment.
func Text(source, key, value string) Node {
	return Node{&yaml.Node{Kind: yaml.ScalarNode, Value: value}, source, key}
}

// Errorf returns an error that begins with the node's place and key.
func (n Node) Errorf(format string, args ...any) error {
	place := n.source
	if n.yaml != nil && n.yaml.Line > 0 {
		place += fmt.Sprintf(":%d", n.yaml.Line)
	}
	if n.yaml != nil && n.yaml.Column > 0 {
		place += fmt.Sprintf(":%d", n.yaml.Column)
	}
	if n.path != "" {
		place += ": " + n.path
	}
	return fmt.Errorf("%s: %w", place, fmt.Errorf(format, args...))
}

// placed is a problem that is found before there is a Node.
type placed struct {
	line, column int // the column is 0 where the parser does not say
	error
}

func errorAt(n *yaml.Node, format string, args ...any) error {
	return &placed{n.Line, n.Column, fmt.Errorf(format, args...)}
}

// Read parses a YAML, JSON or TOML file.
func Read(name string) (Node, error) {
	f, err := os.Open(name)
	if err != nil {
		return Node{}, err
	}
	defer func() { _ = f.Close() }()
	data, err := io.ReadAll(io.LimitReader(f, MaxSize+1))
	if err != nil {
		return Node{}, err
	}
	return Parse(name, data)
}

// Parse is Read for a file's content. A name that ends in .toml means TOML; JSON is YAML.
func Parse(name string, data []byte) (Node, error) {
	n := Node{source: name}
	if len(data) > MaxSize {
		return n, n.Errorf("the file is over the limit of %d bytes", MaxSize)
	}
	data, guessed, err := toUTF8(data)
	if err != nil {
		return n, n.Errorf("%w", err)
	}
	parse := parseYAML
	switch strings.ToLower(filepath.Ext(name)) {
	case ".toml":
		parse = parseTOML
	case ".json":
		data = joinSurrogates(data)
	}
	root, err := parse(data)
	if at, ok := errors.AsType[*placed](err); ok && guessed && bytes.Contains(data, []byte(`\`)) { // half of a character in Shift JIS
		at.error = fmt.Errorf("%w; also, the file is not UTF-8: save it as that", at.error)
	}
	if err != nil && bytes.HasPrefix(bytes.TrimSpace(data), []byte("```")) {
		err = &placed{1, 1, errors.New("the file begins with a Markdown fence; remove the lines with ```")}
	}
	if err == nil {
		budget := maxNodes
		err = checkSize(root, 0, &budget)
	}
	if err == nil && guessed {
		err = checkWestern(root)
	}
	if err == nil {
		err = checkTyping(root)
	}
	if at, ok := errors.AsType[*placed](err); ok {
		return n, Node{yaml: &yaml.Node{Line: at.line, Column: at.column}, source: name}.Errorf("%w", at.error)
	}
	if err != nil {
		return n, n.Errorf("%w", err)
	}
	if root.Kind == yaml.MappingNode && len(root.Content) > 0 && root.Content[0].Value == schemaKey {
		root.Content = root.Content[2:]
	}
	n.yaml = root
	return n, nil
}

// toUTF8 follows a byte-order mark. Without one, what is not UTF-8 is taken for Windows-1252.
func toUTF8(data []byte) (text []byte, guessed bool, err error) {
	decoder := unicode.UTF8BOM.NewDecoder()
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), len(data) > 1 && data[0] != 0 && data[1] == 0:
		decoder = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder()
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), len(data) > 1 && data[0] == 0:
		decoder = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder()
	case !utf8.Valid(data):
		decoder, guessed = charmap.Windows1252.NewDecoder(), true
	}
	text, err = decoder.Bytes(data)
	text = bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	// No-break spaces come with text that was copied from a web page or a PDF.
	return bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" ")), guessed, err
}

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

// foreign is how other code pages, and UTF-8 with a broken byte, look when read as Windows-1252.
var foreign = regexp.MustCompile(`[^\x00-\x7f]{3}|[ÃÂ][^\x00-\x7f]|[^\x00-\x7f\p{Latin}]{2}|\x{FFFD}`)

// checkWestern refuses to guess at a value. Comments may be in any code page.
func checkWestern(n *yaml.Node) error {
	if foreign.MatchString(n.Value) {
		return errorAt(n, "the text is neither UTF-8 nor Western European; save the file as UTF-8")
	}
	for _, child := range n.Content {
		if err := checkWestern(child); err != nil {
			return err
		}
	}
	return nil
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
