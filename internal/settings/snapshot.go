package settings

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"mcxbench/internal/userfile"
)

// Snapshot is what a run folder keeps of its settings: enough to load them again and to tell whether
// they are the same, and nothing of a secret but its key, not even a hash.
type Snapshot struct {
	Sets        []string          `json:"sets,omitempty"`
	Environment []string          `json:"environment,omitempty"` // KEY=VALUE, like Sets
	Values      map[string]string `json:"values"`
	Secrets     []string          `json:"secrets,omitempty"` // the keys of those that were given
	// Given has the keys of Values that the user set. The plans of the first release lack it.
	Given []string `json:"given,omitempty"`

	// defaults holds, for each key that was given, the value that it would have had otherwise.
	defaults map[string]string
	// relative holds the file names that start at the bench file's folder, as the user wrote them.
	relative map[string]string
}

// The tag that says whether a setting may be stored, and its values.
const (
	markTag = "is"
	secret  = "secret"
	public  = "public"
)

// Snapshot describes settings that were loaded from those sources.
func (s *Settings) Snapshot(sources Sources, o Origins) Snapshot {
	snap := Snapshot{Values: s.flat(), defaults: map[string]string{}, relative: o.relativeFiles()}
	for _, key := range Keys() {
		_, open := snap.Values[key]
		if open && o.Given(key) {
			snap.Given = append(snap.Given, key)
			snap.defaults[key] = o.without(key).values()[key]
		}
		if !open && o.Given(key) {
			snap.Secrets = append(snap.Secrets, key)
		}
		if value := os.Getenv(envName(key)); open && sources.Environment && value != "" {
			snap.Environment = append(snap.Environment, key+"="+value)
		}
	}
	for _, set := range sources.Sets {
		key, _, _ := strings.Cut(set, "=")
		if _, open := snap.Values[userfile.NormalKey(key)]; open {
			snap.Sets = append(snap.Sets, set)
		}
	}
	return snap
}

// without returns the origins as they would be if the user had not given the key.
func (o Origins) without(key string) Origins {
	o.nodes = maps.Clone(o.nodes)
	delete(o.nodes, key)
	return o
}

func (o Origins) values() map[string]string { return o.settings().flat() }

// settings returns what the given keys and the defaults come to. A default may depend on other keys.
func (o Origins) settings() *Settings {
	s := defaults()
	for _, key := range Keys() {
		if o.Given(key) {
			_ = userfile.DecodeKey(o.nodes[key], key, &s) // Load has decoded it before
		}
	}
	s.complete(o)
	return &s
}

// relativeFiles finds the values that change when the bench file moves to another folder.
func (o Origins) relativeFiles() map[string]string {
	written := Origins{file: "bench.yaml", nodes: o.nodes}.values()
	moved := Origins{file: filepath.Join("moved", "bench.yaml"), nodes: o.nodes}.values()
	maps.DeleteFunc(written, func(key, value string) bool { return moved[key] == value })
	return written
}

func (s *Settings) flat() map[string]string {
	values := map[string]string{}
	flatten(reflect.ValueOf(*s), "", values)
	return values
}

// flatten puts each public value of a section under its key. A value with no mark is left out, as a secret is.
func flatten(section reflect.Value, prefix string, into map[string]string) {
	for _, f := range keyed(section.Type()) {
		key, v := prefix+keyOf(f), section.FieldByIndex(f.Index)
		switch mark := f.Tag.Get(markTag); {
		case mark == secret:
		case isSection(f.Type):
			flatten(v, key+".", into)
		case mark == public:
			flattenValue(v, key, into)
		}
	}
}

// flattenValue gives a list of sections as its length, and numbers its items.
func flattenValue(v reflect.Value, key string, into map[string]string) {
	switch {
	case v.Kind() == reflect.Slice && isSection(v.Type().Elem()):
		into[key] = fmt.Sprint(v.Len(), " items")
		for i := range v.Len() {
			flatten(v.Index(i), fmt.Sprintf("%s.%d.", key, i+1), into)
		}
	case isSection(v.Type()):
		flatten(v, key+".", into)
	case v.Kind() == reflect.Pointer && !v.IsNil():
		flattenValue(v.Elem(), key, into)
	default:
		into[key] = fmt.Sprint(v)
	}
}

func isSection(t reflect.Type) bool { return len(keyed(t)) > 0 }

func keyOf(f reflect.StructField) string {
	key, _, _ := strings.Cut(f.Tag.Get("key"), ",")
	return key
}

func keyed(t reflect.Type) []reflect.StructField {
	if t.Kind() != reflect.Struct {
		return nil
	}
	return slices.DeleteFunc(reflect.VisibleFields(t), func(f reflect.StructField) bool { return f.Tag.Get("key") == "" })
}

// Restore returns the sets that bring back the flags, and those variables that a reboot has taken.
func (snap Snapshot) Restore() []string {
	gone := slices.DeleteFunc(slices.Clone(snap.Environment), func(set string) bool {
		key, _, _ := strings.Cut(set, "=")
		return os.Getenv(envName(key)) != ""
	})
	return slices.Concat(gone, snap.Sets)
}

// FormerDefaults returns the sets that bring back the stored value of each key whose default has changed since.
func (snap Snapshot) FormerDefaults(later Snapshot) (sets []string) {
	for _, key := range Keys() {
		was, known := snap.Values[key]
		now, stillKnown := later.Values[key]
		given := slices.Contains(snap.Given, key) || slices.Contains(later.Given, key)
		if known && stillKnown && !given && was != now {
			sets = append(sets, key+"="+was)
		}
	}
	return sets
}

// Extend adds the settings that only a later version has, so that the next resume is held to them too.
func (snap *Snapshot) Extend(later Snapshot) {
	values := maps.Clone(later.Values)
	maps.Copy(values, snap.Values)
	snap.Values = values
}

// Changes lists how later settings differ. A key that was added since counts only if it is not at its default.
func (snap Snapshot) Changes(later Snapshot) (changes []string) {
	for _, key := range slices.Sorted(maps.Keys(later.Values)) {
		now := later.Values[key]
		was, known := snap.Values[key]
		standard, given := later.defaults[key]
		switch {
		case isOfReport(key):
		case known && !later.stillHas(key, was):
			changes = append(changes, fmt.Sprintf("%s was %q and is %q", key, was, now))
		case !known && given && now != standard:
			const text = "%s is %q; the run began before this setting existed, so leave it at its default, %q"
			changes = append(changes, fmt.Sprintf(text, key, now, standard))
		}
	}
	for _, key := range snap.Secrets {
		if !slices.Contains(later.Secrets, key) {
			const text = "%s is missing; a run folder does not keep it, so give it again with --set or %s"
			changes = append(changes, fmt.Sprintf(text, key, envName(key)))
		}
	}
	return changes
}

// stillHas reports whether a key has the value that an earlier snapshot stored. A relative file name is stored
// behind the bench file's folder. That part does not count, since a resume may reach the file by another path.
func (snap Snapshot) stillHas(key, stored string) bool {
	if snap.Values[key] == stored {
		return true
	}
	name, relative := snap.relative[key]
	if !relative {
		return false
	}
	name = filepath.ToSlash(name)
	for strings.HasPrefix(name, "../") { // these have cancelled a part of that folder
		name = strings.TrimPrefix(name, "../")
	}
	return strings.HasSuffix("/"+filepath.ToSlash(stored), "/"+name)
}
