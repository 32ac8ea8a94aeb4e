package userfile

import (
	"encoding"
	"reflect"
	"strings"
	"time"
)

// Schema is as much of JSON Schema, draft 7, as describes a file. It describes the tidy spelling:
// Decode takes more, such as other letter case, and holds a file to rules that a Schema cannot state.
type Schema struct {
	Draft      string             `json:"$schema,omitempty"`
	Title      string             `json:"title,omitempty"`
	Type       []string           `json:"type,omitempty"`
	Enum       []string           `json:"enum,omitempty"`
	Pattern    string             `json:"pattern,omitempty"`
	Minimum    *float64           `json:"minimum,omitempty"`
	Maximum    *float64           `json:"maximum,omitempty"`
	Properties map[string]*Schema `json:"properties,omitempty"`
	Required   []string           `json:"required,omitempty"`
	// MoreKeys is false where only Properties may be there, and Values describes the others where they may.
	MoreKeys *bool              `json:"additionalProperties,omitempty"`
	Values   map[string]*Schema `json:"patternProperties,omitempty"`
	Items    *Schema            `json:"items,omitempty"`
	AnyOf    []*Schema          `json:"anyOf,omitempty"`
	// Ref stands for one of the Definitions of the root.
	Ref         string             `json:"$ref,omitempty"`
	Definitions map[string]*Schema `json:"definitions,omitempty"`
}

// Describer is a type that reads itself and says what it takes. A Decoder that is none takes anything.
type Describer interface{ Schema() *Schema }

// SchemaOf describes what Decode takes for a T.
func SchemaOf[T any]() *Schema { return SchemaFor(reflect.TypeFor[T]()) }

// SchemaFor is SchemaOf for a type that is known only when the program runs.
func SchemaFor(t reflect.Type) *Schema { return schemaFor(t, "") }

// Words describes a choice.
func Words[S ~string](choices ...S) *Schema {
	s := &Schema{}
	for _, choice := range choices {
		s.Enum = append(s.Enum, string(choice))
	}
	return s
}

// Mapping describes a mapping with these keys, none of which it must have.
func Mapping[S ~string](keys []S, value *Schema) *Schema {
	s := &Schema{Type: []string{"object", "null"}, Properties: map[string]*Schema{}, MoreKeys: new(false)}
	for _, key := range keys {
		s.Properties[string(key)] = value
	}
	return s
}

// FieldsSchema describes the tagged fields of T, even if T is a Describer.
func FieldsSchema[T any]() *Schema { return fieldsSchema(reflect.TypeFor[T]()) }

// Layered returns s as Leaves reads it: any key of a section may be left to a default.
func (s *Schema) Layered() *Schema {
	if s.Properties != nil {
		s.Type, s.Required = []string{"object", "null"}, nil
	}
	for _, section := range s.Properties {
		section.Layered()
	}
	return s
}

// schemaKey may be a file's first key, which tells an editor where its schema is.
const schemaKey = "$schema"

// Document returns s as the root of a schema file.
func (s *Schema) Document(title string) *Schema {
	s.Properties[schemaKey] = &Schema{Type: []string{"string"}}
	s.Draft, s.Title = "http://json-schema.org/draft-07/schema#", title
	return s
}

const durationPattern = `^[-+]?(0|(\d*\.?\d+ ?(ns|us|µs|ms|s|m|h) ?)+)$`

func schemaFor(t reflect.Type, tag reflect.StructTag) *Schema {
	if t.Kind() == reflect.Pointer {
		return schemaFor(t.Elem(), tag)
	}
	text := &Schema{Type: []string{"string", "number", "boolean", "null"}} // an unquoted 01 or ON is text here
	switch own := reflect.New(t).Interface().(type) {
	case Describer:
		return own.Schema()
	case Decoder:
		return &Schema{}
	case encoding.TextUnmarshaler:
		return text
	}
	switch {
	case t.Kind() == reflect.Struct:
		return fieldsSchema(t)
	case t.Kind() == reflect.Slice:
		item := schemaFor(t.Elem(), tag)
		return &Schema{AnyOf: []*Schema{{Type: []string{"array", "null"}, Items: item}, item}}
	case tag.Get("choices") != "":
		return Words(strings.Split(tag.Get("choices"), ",")...)
	case t.Kind() == reflect.String:
		return text
	case t.Kind() == reflect.Bool:
		return &Schema{Type: []string{"boolean"}}
	case t == reflect.TypeFor[time.Duration]():
		return &Schema{Type: []string{"string"}, Pattern: durationPattern}
	}
	return numberSchema(reflect.Zero(t), tag)
}

func fieldsSchema(t reflect.Type) *Schema {
	s := Mapping[string](nil, nil)
	for _, f := range fieldsOf(t) {
		if s.Properties[f.key] = schemaFor(f.Type, f.Tag); f.required {
			s.Type, s.Required = []string{"object"}, append(s.Required, f.key)
		}
	}
	return s
}

func numberSchema(v reflect.Value, tag reflect.StructTag) *Schema {
	s, parse := &Schema{Type: []string{"integer"}}, parseWhole
	switch {
	case v.CanFloat():
		s.Type, parse = []string{"number"}, ParseDecimal
	case v.CanUint() && v.Type().Bits() <= 32:
		s.Minimum, s.Maximum = new(0.0), new(float64(uint64(1)<<v.Type().Bits()-1))
	}
	if low, err := parse(tag.Get("min")); err == nil {
		s.Minimum = &low
	}
	if high, err := parse(tag.Get("max")); err == nil {
		s.Maximum = &high
	}
	return s
}
