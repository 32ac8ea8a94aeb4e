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
	name string
	// place says where such a file is given.
	place  string
	schema func() ([]byte, error)
	// load reads the file as a run would.
	load func(file string) (warnings []string, err error)
}

var fileKinds = []fileKind{
	{"bench", "give it with --config", schemaText("bench", benchSchema), checkBench},
	{"case", "give it as an argument, with no flag", scenarios.Schema, checkCase},
	{"plan", "give it with --plan", schemaText("plan", userfile.SchemaOf[bench.Plan]), checkPlan},
	{
		"profile", "name it in the bench file, as cells.profile or gnss.profile",
		schemaText("profile", profile.Schema), checkProfile,
	},
	{
		"app", "name it in the bench file, as ue.mmi.android.app",
		schemaText("app", appSchema), checkApp,
	},
}

func appSchema() *userfile.Schema { return userfile.SchemaOf[android.App]().Folded() }

func benchSchema() *userfile.Schema { return userfile.SchemaOf[settings.Settings]().Layered() }

func checkBench(file string) (warnings []string, err error) {
	_, err = bench.LoadConfig(file)
	return nil, err
}

func checkCase(file string) (warnings []string, err error) {
	c, err := scenarios.Load(file)
	if err != nil {
		return nil, err
	}
	return c.Warnings(), nil
}

func checkProfile(file string) (warnings []string, err error) { return nil, profile.Check(file) }

func checkApp(file string) (warnings []string, err error) {
	_, err = android.Load(file)
	return nil, err
}

func checkPlan(file string) (warnings []string, err error) {
	plan, err := bench.LoadPlan(file)
	if err != nil {
		return nil, err
	}
	root, err := userfile.Read(file)
	if err != nil {
		return nil, err
	}
	cases, err := scenarios.Select(plan.Cases...)
	if err != nil {
		return nil, root.Under("cases").Errorf("%w", err)
	}
	var ids []string
	for _, c := range cases {
		ids = append(ids, c.ID())
	}
	for _, limit := range plan.Limits {
		if err := limit.CheckCases(ids); err != nil {
			return nil, root.Under("limits").Errorf("%w", err)
		}
	}
	return nil, nil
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
