package settings

import (
	"fmt"
	"maps"
	"os"
	"reflect"
	"regexp"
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
}

// secretName also takes in the lab's own commands, whose arguments may hold a password.
var secretName = regexp.MustCompile(`(^|[._])(k|opc?|key|password|token|secret|pin|command|power_cycle|exec)$`)

// Snapshot describes settings that were loaded from those sources.
func (s *Settings) Snapshot(sources Sources, o Origins) Snapshot {
	snap := Snapshot{Values: map[string]string{}}
	flatten(reflect.ValueOf(*s), "", snap.Values)
	for _, key := range Keys() {
		_, open := snap.Values[key]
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

// flatten puts every value that is no secret under its key. A list of sections gives its length, and
// numbers its items.
func flatten(v reflect.Value, key string, into map[string]string) {
	t := v.Type()
	switch {
	case secretName.MatchString(key), t == reflect.TypeFor[Key128](), t == reflect.TypeFor[*Key128]():
	case len(keyed(t)) > 0:
		for _, f := range keyed(t) {
			name, _, _ := strings.Cut(f.Tag.Get("key"), ",")
			flatten(v.FieldByIndex(f.Index), strings.TrimPrefix(key+"."+name, "."), into)
		}
	case t.Kind() == reflect.Slice && len(keyed(t.Elem())) > 0:
		into[key] = fmt.Sprint(v.Len(), " items")
		for i := range v.Len() {
			flatten(v.Index(i), fmt.Sprint(key, ".", i+1), into)
		}
	case t.Kind() == reflect.Pointer && !v.IsNil():
		flatten(v.Elem(), key, into)
	default:
		into[key] = fmt.Sprint(v)
	}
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

// Changes lists how later settings differ. Keys that only one of the two versions has do not count.
func (snap Snapshot) Changes(later Snapshot) (changes []string) {
	for _, key := range slices.Sorted(maps.Keys(snap.Values)) {
		if now, known := later.Values[key]; known && now != snap.Values[key] {
			changes = append(changes, fmt.Sprintf("%s was %q and is %q", key, snap.Values[key], now))
		}
	}
	for _, key := range snap.Secrets {
		if !slices.Contains(later.Secrets, key) {
			changes = append(changes, fmt.Sprintf("%s is missing; a run folder does not keep it, so give it again with --set or %s", key, envName(key)))
		}
	}
	return changes
}
