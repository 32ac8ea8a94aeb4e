package scenarios

import (
	"encoding/json"
	"maps"
	"reflect"
	"slices"

	"mcxbench/internal/userfile"
	"mcxbench/internal/virtual/handset"
)

// Schema returns the JSON Schema of a case file, for editors. Load is stricter: it also checks what spans steps.
func Schema() ([]byte, error) {
	return json.MarshalIndent(userfile.SchemaOf[caseFile]().Document("mcxbench case"), "", " ")
}

func (step) Schema() *userfile.Schema {
	s := userfile.FieldsSchema[step]()
	for name, load := range procedures {
		p, _ := load(userfile.Text("", name, "")) // only its type matters
		s.Properties[name] = userfile.SchemaFor(reflect.TypeOf(p))
	}
	return s
}

func (purposes) Schema() *userfile.Schema {
	return &userfile.Schema{Type: []string{"object"}, Values: map[string]*userfile.Schema{`^\d+$`: userfile.SchemaOf[string]()}, MoreKeys: new(false)}
}

func (fault) Schema() *userfile.Schema {
	s := userfile.FieldsSchema[fault]()
	s.Properties["fault"] = userfile.Words(slices.Sorted(maps.Keys(handset.Faults))...)
	return s
}
