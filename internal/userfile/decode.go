package userfile

import (
	"encoding"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/width"
)

// Decoder is a type that reads itself.
type Decoder interface{ DecodeNode(Node) error }

// Validator is a type with rules that span its fields. Decode calls it and adds the place.
type Validator interface{ Validate() error }

// Entry is one key of a mapping.
type Entry struct {
	Key       string // in lower case, with underscores
	At, Value Node
}

// Empty reports whether nothing was written for the value.
func (n Node) Empty() bool { return n.yaml.Tag == "!!null" }

// IsList reports whether the value is written as a list.
func (n Node) IsList() bool { return n.yaml.Kind == yaml.SequenceNode }

// Under returns the value of a key of the mapping n, for the place of an error, or else n.
func (n Node) Under(key string) Node {
	entries, _ := n.Entries()
	if i := slices.IndexFunc(entries, func(e Entry) bool { return e.Key == key }); i >= 0 {
		return entries[i].Value
	}
	return n
}

// Entries returns the keys of a mapping in their order. An empty value is a mapping with none.
func (n Node) Entries() ([]Entry, error) {
	if n.yaml.Kind != yaml.MappingNode && !n.Empty() {
		return nil, n.Errorf("want keys with values here, such as key: value, with a space after the colon")
	}
	var entries []Entry
	seen := map[string]bool{}
	for pair := range slices.Chunk(n.yaml.Content, 2) {
		key := NormalKey(pair[0].Value)
		path := strings.TrimPrefix(n.path+"."+key, ".")
		entry := Entry{key, Node{pair[0], n.source, n.path}, Node{pair[1], n.source, path}}
		if seen[key] {
			return nil, entry.At.Errorf("key %q is given twice", key)
		}
		seen[key], entries = true, append(entries, entry)
	}
	return entries, nil
}

// NormalKey lets keys differ in letter case, in the width of East Asian keyboards, and in hyphens for underscores.
func NormalKey(key string) string {
	if strings.ContainsFunc(key, func(r rune) bool { return r > unicode.MaxASCII }) { // folding is slow
		key = width.Fold.String(key)
	}
	return strings.ReplaceAll(strings.ToLower(strings.TrimSpace(key)), "-", "_")
}

// Decode fills *target. What the node does not mention keeps its value. Struct fields are read by
// their tags: key names them, with ",required" if they must be there; choices lists the words
// allowed; min and max bound a number or duration.
func Decode[T any](n Node, target *T) error { return n.decode(reflect.ValueOf(target).Elem(), "") }

// DecodeEntries is Decode for some of the entries of the mapping n.
func DecodeEntries[T any](n Node, entries []Entry, target *T) error {
	return n.decodeStruct(entries, reflect.ValueOf(target).Elem())
}

// DecodeMap is Decode for a mapping whose keys are among known.
func DecodeMap[M ~map[K]V, K ~string, V any](n Node, known []K, target *M) error {
	entries, err := n.Entries()
	if err != nil {
		return err
	}
	*target = M{}
	for _, e := range entries {
		key, err := Choose("name", e.Key, known)
		if err != nil {
			return e.At.Errorf("%w", err)
		}
		var value V
		if err := Decode(e.Value, &value); err != nil {
			return err
		}
		(*target)[key] = value
	}
	return nil
}

func (n Node) decode(v reflect.Value, tag reflect.StructTag) error {
	if err := n.decodeValue(v, tag); err != nil {
		return err
	}
	if validator, ok := v.Addr().Interface().(Validator); ok {
		if err := validator.Validate(); err != nil {
			return n.Errorf("%w", err)
		}
	}
	return nil
}

func (n Node) decodeValue(v reflect.Value, tag reflect.StructTag) error {
	if own, ok := v.Addr().Interface().(Decoder); ok {
		return own.DecodeNode(n)
	}
	switch {
	case v.Kind() == reflect.Pointer:
		if v.IsNil() {
			v.Set(reflect.New(v.Type().Elem()))
		}
		return n.decode(v.Elem(), tag)
	case isSection(v.Type()):
		entries, err := n.Entries()
		if err != nil {
			return err
		}
		return n.decodeStruct(entries, v)
	case v.Kind() == reflect.Slice:
		items := n.items()
		v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
		for i, item := range items {
			if err := item.decode(v.Index(i), tag); err != nil {
				return err
			}
		}
		return nil
	case n.yaml.Kind != yaml.ScalarNode:
		return n.Errorf("want a single value here; put text that begins with [ or { in quotes")
	}
	text := strings.TrimSpace(n.yaml.Value)
	if n.Empty() && tag.Get("choices") == "" { // null may be one of them
		text = ""
	}
	if err := setScalar(v, text, tag); err != nil {
		return n.Errorf("%w", err)
	}
	return nil
}

// items takes a single value for a list of one, and cuts text at its commas, as --set needs.
func (n Node) items() []Node {
	content := n.yaml.Content
	switch {
	case n.yaml.Kind == yaml.MappingNode:
		content = []*yaml.Node{n.yaml}
	case n.yaml.Kind == yaml.ScalarNode && !n.Empty():
		for _, word := range strings.FieldsFunc(strings.Trim(n.yaml.Value, "[] "), func(r rune) bool { return r == ',' }) {
			item := *n.yaml
			item.Value = word
			content = append(content, &item)
		}
	}
	items := make([]Node, len(content))
	for i, item := range content {
		items[i] = Node{item, n.source, n.path}
	}
	return items
}

func isSection(t reflect.Type) bool {
	p := reflect.PointerTo(t)
	return t.Kind() == reflect.Struct && !p.Implements(reflect.TypeFor[encoding.TextUnmarshaler]()) && !p.Implements(reflect.TypeFor[Decoder]())
}

type field struct {
	reflect.StructField
	key      string
	required bool
}

// knownFields holds a []field for each reflect.Type that has been decoded.
var knownFields sync.Map

// fieldsOf returns a list that its callers share.
func fieldsOf(t reflect.Type) []field {
	if known, ok := knownFields.Load(t); ok {
		return known.([]field)
	}
	var fields []field
	for _, f := range reflect.VisibleFields(t) {
		if key, option, _ := strings.Cut(f.Tag.Get("key"), ","); key != "" {
			fields = append(fields, field{f, key, option == "required"})
		}
	}
	knownFields.Store(t, fields)
	return fields
}

func (n Node) decodeStruct(entries []Entry, v reflect.Value) error {
	fields := fieldsOf(v.Type())
	var keys []string
	for _, f := range fields {
		keys = append(keys, f.key)
	}
	for _, entry := range entries {
		i := slices.Index(keys, entry.Key)
		if i < 0 {
			return entry.At.Errorf("%w", Unknown("key", entry.Key, keys))
		}
		if err := entry.Value.decode(v.FieldByIndex(fields[i].Index), fields[i].Tag); err != nil {
			return err
		}
	}
	for _, f := range fields {
		if f.required && !slices.ContainsFunc(entries, func(e Entry) bool { return e.Key == f.key && !e.Value.Empty() }) {
			return n.Errorf("key %q is missing", f.key)
		}
	}
	return nil
}

func setScalar(v reflect.Value, text string, tag reflect.StructTag) error {
	if own, ok := v.Addr().Interface().(encoding.TextUnmarshaler); ok {
		return own.UnmarshalText([]byte(text))
	}
	if choices := tag.Get("choices"); choices != "" {
		var err error
		if text, err = Choose("value", text, strings.Split(choices, ",")); err != nil {
			return err
		}
	}
	switch {
	case v.Kind() == reflect.String:
		v.SetString(text)
	case v.Kind() == reflect.Bool:
		i := slices.Index([]string{"true", "false", "yes", "no", "on", "off", "1", "0"}, strings.ToLower(text))
		if i < 0 {
			return fmt.Errorf("%q is not true or false", text)
		}
		v.SetBool(i%2 == 0)
	default:
		return setNumber(v, text, tag)
	}
	return nil
}

func setNumber(v reflect.Value, text string, tag reflect.StructTag) error {
	parse := parseWhole
	if v.Type() == reflect.TypeFor[time.Duration]() {
		parse = parseDuration
	} else if v.CanFloat() {
		parse = ParseDecimal
	}
	number, err := parse(text)
	if err != nil {
		return err
	}
	if low, err := parse(tag.Get("min")); err == nil && number < low {
		return fmt.Errorf("%s is under the least value, %s", text, tag.Get("min"))
	}
	if high, err := parse(tag.Get("max")); err == nil && number > high {
		return fmt.Errorf("%s is over the greatest value, %s", text, tag.Get("max"))
	}
	switch {
	case v.CanFloat():
		v.SetFloat(number)
	case v.CanInt() && !v.OverflowInt(int64(number)):
		v.SetInt(int64(number))
	case v.CanUint() && number >= 0 && !v.OverflowUint(uint64(number)):
		v.SetUint(uint64(number))
	default:
		return fmt.Errorf("%s is out of range for %d bits", text, v.Type().Bits())
	}
	return nil
}

// parseWhole reads decimal and 0x numbers. A leading zero does not mean octal.
func parseWhole(text string) (float64, error) {
	digits, base := text, 10
	if hex, ok := strings.CutPrefix(strings.ToLower(text), "0x"); ok {
		digits, base = hex, 16
	}
	n, err := strconv.ParseInt(strings.TrimSuffix(digits, ".0"), base, 53)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number", text)
	}
	return float64(n), nil
}

// ParseDecimal reads a finite number with a decimal point.
func ParseDecimal(text string) (float64, error) {
	n, err := strconv.ParseFloat(text, 64)
	switch {
	case strings.Contains(text, ","):
		return 0, fmt.Errorf("%q has a comma; write a decimal point and no separators", text)
	case err != nil || math.IsNaN(n) || math.IsInf(n, 0):
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return n, nil
}

func parseDuration(text string) (float64, error) {
	d, err := time.ParseDuration(strings.ToLower(strings.ReplaceAll(text, " ", "")))
	if err == nil && d.Abs() <= 30*24*time.Hour {
		return float64(d), nil
	}
	if _, numberErr := strconv.ParseFloat(text, 64); numberErr == nil {
		return 0, fmt.Errorf("%s has no unit; write %[1]ss or %[1]sms", text)
	}
	if strings.Contains(text, ",") {
		return 0, fmt.Errorf("%q has a comma; write a decimal point", text)
	}
	return 0, errors.New(strconv.Quote(text) + " is not a duration of up to 30 days, such as 500ms, 20s or 2m")
}
