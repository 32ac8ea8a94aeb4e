package userfile

import (
	"errors"
	"fmt"
	"sort"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
	"go.yaml.in/yaml/v3"
)

// parseTOML builds the tree from the syntax, not from the decoded values, which have lost their
// places and their digits as written.
func parseTOML(data []byte) (*yaml.Node, error) {
	err := toml.Unmarshal(data, new(map[string]any))
	var syntax *toml.DecodeError
	if errors.As(err, &syntax) {
		line, column := syntax.Position()
		if strings.Contains(err.Error(), "leading zero") || strings.Contains(err.Error(), "too large") || strings.Contains(err.Error(), "out of range") {
			err = fmt.Errorf("%w; TOML wants quotes round digits such as an MNC, an IMSI or a key", err)
		}
		return nil, &placed{line, column, err}
	}
	if err != nil {
		return nil, err
	}
	b := &tomlTree{data: data, lines: []int{0}, index: map[tomlKey]*yaml.Node{}}
	for i, c := range data {
		if c == '\n' {
			b.lines = append(b.lines, i+1)
		}
	}
	var p unstable.Parser
	p.Reset(data)
	root := &yaml.Node{Kind: yaml.MappingNode, Line: 1, Column: 1}
	for table := root; p.NextExpression(); {
		switch e := p.Expression(); e.Kind {
		case unstable.Table:
			table = b.descend(root, e)
		case unstable.ArrayTable:
			list := b.descend(root, e)
			table = b.node(yaml.MappingNode, e.Child())
			list.Kind, list.Content = yaml.SequenceNode, append(list.Content, table)
		default:
			b.fill(b.descend(table, e), e.Value())
		}
	}
	return root, p.Error()
}

type tomlTree struct {
	data  []byte
	lines []int // where each begins
	index map[tomlKey]*yaml.Node
}

type tomlKey struct {
	table *yaml.Node
	name  string
}

func (b *tomlTree) node(kind yaml.Kind, at *unstable.Node) *yaml.Node {
	offset := int(at.Raw.Offset)
	line := sort.SearchInts(b.lines, offset+1)
	before := b.data[b.lines[line-1]:offset]
	column := len(before)
	if column < 1000 { // counting every character of a huge line, for each of its values, takes long
		column = utf8.RuneCount(before)
	}
	return &yaml.Node{Kind: kind, Line: line, Column: column + 1}
}

// descend returns the value under a dotted key, and makes what is missing.
func (b *tomlTree) descend(n *yaml.Node, e *unstable.Node) *yaml.Node {
	for parts := e.Key(); parts.Next(); {
		if n.Kind == yaml.SequenceNode {
			n = n.Content[len(n.Content)-1]
		}
		key := tomlKey{n, string(parts.Node().Data)}
		if b.index[key] == nil {
			name := b.node(yaml.ScalarNode, parts.Node())
			name.Value, b.index[key] = key.name, b.node(yaml.MappingNode, parts.Node())
			n.Content = append(n.Content, name, b.index[key])
		}
		n = b.index[key]
	}
	return n
}

func (b *tomlTree) fill(n *yaml.Node, value *unstable.Node) {
	switch value.Kind {
	case unstable.Array:
		n.Kind = yaml.SequenceNode
		for items := value.Children(); items.Next(); {
			item := &yaml.Node{Kind: yaml.MappingNode, Line: n.Line, Column: n.Column}
			b.fill(item, items.Node())
			n.Content = append(n.Content, item)
		}
	case unstable.InlineTable:
		for pairs := value.Children(); pairs.Next(); {
			b.fill(b.descend(n, pairs.Node()), pairs.Node().Value())
		}
	default:
		if value.Raw.Length > 0 {
			*n = *b.node(yaml.ScalarNode, value)
		}
		n.Kind, n.Style, n.Value = yaml.ScalarNode, yaml.DoubleQuotedStyle, string(value.Data)
		if value.Kind == unstable.Integer || value.Kind == unstable.Float {
			n.Value = strings.ReplaceAll(n.Value, "_", "")
		}
	}
}
