package main

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"sync"

	"mcxbench/bench"
	"mcxbench/internal/driver/profile"
	"mcxbench/internal/mmi/android"
	"mcxbench/internal/settings"
	"mcxbench/internal/userfile"
	"mcxbench/scenarios"
)

// fileKind is a kind of file that users write.
type fileKind struct {
	name   string
	schema func() ([]byte, error)
	// load reads the file as a run would.
	load func(file string) error
}

var fileKinds = []fileKind{
	{"bench", schemaText("bench", func() *userfile.Schema { return userfile.SchemaOf[settings.Settings]().Layered() }), func(file string) error {
		_, err := bench.LoadConfig(file)
		return err
	}},
	{"case", scenarios.Schema, func(file string) error {
		_, err := scenarios.Load(file)
		return err
	}},
	{"plan", schemaText("plan", userfile.SchemaOf[bench.Plan]), checkPlan},
	{"profile", schemaText("profile", profile.Schema), profile.Check},
	{"app", schemaText("app", userfile.SchemaOf[android.App]), func(file string) error {
		_, err := android.Load(file)
		return err
	}},
}

func checkPlan(file string) error {
	plan, err := bench.LoadPlan(file)
	if err != nil {
		return err
	}
	root, err := userfile.Read(file)
	if err != nil {
		return err
	}
	cases, err := scenarios.Select(plan.Cases...)
	if err != nil {
		return root.Under("cases").Errorf("%w", err)
	}
	var ids []string
	for _, c := range cases {
		ids = append(ids, c.ID())
	}
	for _, limit := range plan.Limits {
		if err := limit.CheckCases(ids); err != nil {
			return root.Under("limits").Errorf("%w", err)
		}
	}
	return nil
}

func schemaText(kind string, schema func() *userfile.Schema) func() ([]byte, error) {
	return func() ([]byte, error) { return json.MarshalIndent(schema().Document("mcxbench "+kind), "", " ") }
}

func kindNames() []string {
	var names []string
	for _, k := range fileKinds {
		names = append(names, k.name)
	}
	return names
}

func kindNamed(name string) (fileKind, error) {
	name, err := userfile.Choose("kind", name, kindNames())
	if err != nil {
		return fileKind{}, err
	}
	return fileKinds[slices.Index(kindNames(), name)], nil
}

// topKeys holds the outermost keys of each of fileKinds.
var topKeys = sync.OnceValues(func() (keys []map[string]json.RawMessage, err error) {
	for _, kind := range fileKinds {
		var schema struct{ Properties map[string]json.RawMessage }
		text, err := kind.schema()
		if err = errors.Join(err, json.Unmarshal(text, &schema)); err != nil {
			return nil, err
		}
		keys = append(keys, schema.Properties)
	}
	return keys, nil
})

// kindOf is the kind that knows most of the file's keys, so that a misspelt one does not mislead it.
func kindOf(file string) (fileKind, error) {
	root, err := userfile.Read(file)
	if err != nil {
		return fileKind{}, err
	}
	entries, err := root.Entries()
	if err != nil {
		return fileKind{}, err
	}
	keys, err := topKeys()
	if err != nil {
		return fileKind{}, err
	}
	var best []fileKind
	most := 0
	for i, kind := range fileKinds {
		known := 0
		for _, e := range entries {
			if section, _, _ := strings.Cut(e.Key, "."); keys[i][section] != nil {
				known++
			}
		}
		if known > most {
			best, most = nil, known
		}
		if known == most {
			best = append(best, kind)
		}
	}
	if len(best) > 1 {
		return fileKind{}, root.Errorf("the keys do not tell what kind of file this is; give --kind, one of %s", strings.Join(kindNames(), ", "))
	}
	return best[0], nil
}
