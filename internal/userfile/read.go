// Package userfile reads the files that people write, strictly, with errors that name the place.
// Values are taken from their text as written, so an unquoted 01 or a hex key keeps its digits.
package userfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"go.yaml.in/yaml/v3"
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

// ReadUpTo stops one byte past the limit, which lets the parser tell that the file is too long.
func ReadUpTo(name string, limit int64) ([]byte, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	return io.ReadAll(io.LimitReader(f, limit+1))
}

// ReadWithin reads a whole file, and refuses one that is over the limit.
func ReadWithin(name string, limit int64) ([]byte, error) {
	data, err := ReadUpTo(name, limit)
	if int64(len(data)) > limit {
		return nil, fmt.Errorf("the file is over the limit of %d bytes", limit)
	}
	return data, err
}

// IsYAML goes by the name, which is how a case file is told from a case's ID.
func IsYAML(name string) bool {
	ext := strings.ToLower(filepath.Ext(name))
	return ext == ".yaml" || ext == ".yml"
}

// Read parses a YAML, JSON or TOML file.
func Read(name string) (Node, error) {
	data, err := ReadUpTo(name, MaxSize)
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
