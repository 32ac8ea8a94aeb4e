package userfile

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
)

// longSchema is the length, in bytes of JSON, from which a part is worth a definition of its own.
const longSchema = 400

// Folded returns the root s with each long part written once, under definitions. It is for a file whose many keys
// take the same kind of value.
func (s *Schema) Folded() *Schema {
	f := folder{definitions: map[string]*Schema{}, names: map[string]string{}}
	root := f.withFoldedParts(s)
	root.Definitions = f.definitions
	return root
}

type folder struct {
	definitions map[string]*Schema
	names       map[string]string // by a definition's JSON
}

func (f folder) withFoldedParts(s *Schema) *Schema {
	own := *s
	own.Properties, own.Values, own.AnyOf = f.foldAll(s.Properties), f.foldAll(s.Values), nil
	if s.Items != nil {
		own.Items = f.fold(s.Items)
	}
	for _, choice := range s.AnyOf {
		own.AnyOf = append(own.AnyOf, f.fold(choice))
	}
	return &own
}

func (f folder) foldAll(parts map[string]*Schema) map[string]*Schema {
	folded := maps.Clone(parts)
	for _, key := range slices.Sorted(maps.Keys(parts)) { // so that the names are the same each time
		folded[key] = f.fold(parts[key])
	}
	return folded
}

func (f folder) fold(s *Schema) *Schema {
	part := f.withFoldedParts(s)
	text, err := json.Marshal(part)
	if err != nil || len(text) < longSchema {
		return part
	}
	name, isKnown := f.names[string(text)]
	if !isKnown {
		name = fmt.Sprint("part", len(f.names)+1)
		f.names[string(text)], f.definitions[name] = name, part
	}
	return &Schema{Ref: "#/definitions/" + name}
}
