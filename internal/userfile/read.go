// Package userfile reads the files that people write, strictly, with errors that name the place.
// Values are taken from their text as written, so an unquoted 01 or a hex key keeps its digits.
package userfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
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
		place += fmt.Sprintf(":%d:%d", n.yaml.Line, n.yaml.Column)
	}
	if n.path != "" {
		place += ": " + n.path
	}
	return fmt.Errorf("%s: %w", place, fmt.Errorf(format, args...))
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
	if strings.EqualFold(filepath.Ext(name), ".toml") {
		parse = parseTOML
	}
	root, err := parse(data)
	if err == nil {
		budget := maxNodes
		err = checkSize(root, 0, &budget)
	}
	if err == nil && guessed {
		err = checkWestern(root)
	}
	if err != nil {
		return n, n.Errorf("%w", err)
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
	// No-break spaces come with text that was copied from a web page or a PDF.
	return bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" ")), guessed, err
}

// foreign is how other code pages, and UTF-8 with a broken byte, look when read as Windows-1252.
var foreign = regexp.MustCompile(`[^\x00-\x7f]{3}|[ÃÂ][^\x00-\x7f]|[^\x00-\x7f\p{Latin}]{2}|\x{FFFD}`)

// checkWestern refuses to guess at a value. Comments may be in any code page.
func checkWestern(n *yaml.Node) error {
	if foreign.MatchString(n.Value) {
		return fmt.Errorf("line %d: the text %.40q is neither UTF-8 nor Western European; save the file as UTF-8", n.Line, n.Value)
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
		case err != nil && bytes.Contains(data, []byte("\n\t")):
			return nil, fmt.Errorf("%w; YAML is indented with spaces, and this file has tabs", err)
		case err != nil:
			return nil, err
		case len(doc.Content) == 0 || doc.Content[0].Tag == "!!null":
		case root != nil:
			return nil, fmt.Errorf("line %d: a second document begins; a file holds one", doc.Line)
		default:
			root = doc.Content[0]
		}
	}
}

func parseTOML(data []byte) (*yaml.Node, error) {
	var tree map[string]any
	err := toml.Unmarshal(data, &tree)
	var syntax *toml.DecodeError
	if errors.As(err, &syntax) {
		line, column := syntax.Position()
		return nil, fmt.Errorf("line %d, column %d: %w", line, column, err)
	}
	return fromTOML(tree), err
}

func fromTOML(value any) *yaml.Node {
	n := &yaml.Node{Kind: yaml.ScalarNode}
	switch v := value.(type) {
	case map[string]any:
		n.Kind = yaml.MappingNode
		for _, key := range slices.Sorted(maps.Keys(v)) {
			n.Content = append(n.Content, fromTOML(key), fromTOML(v[key]))
		}
	case []any:
		n.Kind = yaml.SequenceNode
		for _, item := range v {
			n.Content = append(n.Content, fromTOML(item))
		}
	case time.Time:
		n.Value = v.Format(time.RFC3339Nano)
	default:
		n.Value = fmt.Sprint(v)
	}
	return n
}

// checkSize also replaces aliases with what they stand for.
func checkSize(n *yaml.Node, depth int, budget *int) error {
	if *budget--; depth > MaxDepth || *budget < 0 {
		return fmt.Errorf("line %d: the file nests deeper than %d levels or holds more than %d values", n.Line, MaxDepth, maxNodes)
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
