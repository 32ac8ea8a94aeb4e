package userfile

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// Keys lists the dotted keys of T's values, leaving out the sections that hold them.
func Keys[T any]() []string { return keysOf(reflect.TypeFor[T](), "") }

func keysOf(t reflect.Type, prefix string) []string {
	var keys []string
	for _, f := range fieldsOf(t) {
		if isSection(f.Type) {
			keys = append(keys, keysOf(f.Type, prefix+f.key+".")...)
		} else {
			keys = append(keys, prefix+f.key)
		}
	}
	return keys
}

// Leaves returns the values under n by their dotted keys, each of which must be one of keys.
func Leaves(n Node, keys []string) (map[string]Node, error) {
	leaves := map[string]Node{}
	return leaves, collect(n, keys, leaves)
}

func collect(n Node, keys []string, leaves map[string]Node) error {
	entries, err := n.Entries()
	if err != nil {
		return err
	}
	for _, entry := range entries {
		key := entry.Value.path
		entry.At.path = ""
		_, seen := leaves[key]
		switch {
		case seen:
			return entry.At.Errorf("key %q is given twice", key)
		case slices.Contains(keys, key):
			leaves[key] = entry.Value
		case slices.ContainsFunc(keys, func(k string) bool { return strings.HasPrefix(k, key+".") }):
			if err := collect(entry.Value, keys, leaves); err != nil {
				return err
			}
		default:
			return entry.At.Errorf("%w", Unknown("key", key, withSections(keys)))
		}
	}
	return nil
}

func withSections(keys []string) []string {
	all := slices.Clone(keys)
	for _, key := range keys {
		for i, c := range key {
			if c == '.' {
				all = append(all, key[:i])
			}
		}
	}
	return all
}

// DecodeKey is Decode for the one value of *target that a key of Keys names.
func DecodeKey[T any](n Node, key string, target *T) error {
	v := reflect.ValueOf(target).Elem()
	var tag reflect.StructTag
	for part := range strings.SplitSeq(key, ".") {
		fields := fieldsOf(v.Type())
		f := fields[slices.IndexFunc(fields, func(f field) bool { return f.key == part })]
		v, tag = v.FieldByIndex(f.Index), f.Tag
	}
	return n.decode(v, tag)
}

// Choose returns the choice that word is, in any letter case.
func Choose[S ~string](what, word string, choices []S) (S, error) {
	for _, choice := range choices {
		if NormalKey(string(choice)) == NormalKey(word) {
			return choice, nil
		}
	}
	return "", Unknown(what, word, choices)
}

// Unknown returns the error for a word that is none of the known ones, with the nearest of them.
func Unknown[S ~string](what, word string, known []S) error {
	if len(known) == 0 {
		return fmt.Errorf("unknown %s %.80q; none is allowed here", what, word)
	}
	nearest, _ := Nearest(word, known)
	if len(known) > 8 {
		return fmt.Errorf("unknown %s %.80q; did you mean %q?", what, word, nearest)
	}
	return fmt.Errorf("unknown %s %.80q; did you mean %q? There is %s", what, word, nearest, strings.ReplaceAll(strings.Trim(fmt.Sprint(known), "[]"), " ", ", "))
}

// Nearest returns the known word that is the fewest edits from word, and how many.
func Nearest[S ~string](word string, known []S) (nearest S, edits int) {
	word = strings.ToLower(word[:min(len(word), 80)])
	for i, candidate := range known {
		d := distance(word, strings.ToLower(string(candidate)))
		if strings.HasSuffix(string(candidate), "."+word[strings.LastIndexByte(word, '.')+1:]) {
			d = min(d, 3+d/8) // the right key in the wrong section
		}
		if i == 0 || d < edits || d == edits && sharedStart(word, string(candidate)) > sharedStart(word, string(nearest)) {
			nearest, edits = candidate, d
		}
	}
	return nearest, edits
}

func sharedStart(a, b string) (length int) {
	for length < min(len(a), len(b)) && a[length] == b[length] {
		length++
	}
	return length
}

// distance is Levenshtein's.
func distance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
