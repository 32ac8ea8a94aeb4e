package scenarios

import (
	"encoding/json"
	"maps"
	"reflect"
	"slices"
	"time"

	"mcxbench/internal/mmi"
	"mcxbench/internal/userfile"
	"mcxbench/internal/virtual/handset"
	"mcxbench/internal/wire/location"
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
	s.Properties["fault"] = keysAsWords(handset.Faults)
	return s
}

func (trigger) Schema() *userfile.Schema {
	s := userfile.FieldsSchema[trigger]()
	s.Properties["type"] = userfile.Words(location.Kinds()...)
	return s
}

func (item) Schema() *userfile.Schema { return keysAsWords(itemNames) }

func (period) Schema() *userfile.Schema { return userfile.SchemaOf[time.Duration]() }

func (sendNotice) Schema() *userfile.Schema { return keysAsWords(notices) }

func (userAction) Schema() *userfile.Schema { return requestSchema(mmi.Actions) }

func (userCheck) Schema() *userfile.Schema { return requestSchema(mmi.Checks) }

func requestSchema(names map[mmi.Name]string) *userfile.Schema {
	ownWords := userfile.SchemaOf[struct {
		Text string `key:"text,required"`
	}]()
	return &userfile.Schema{AnyOf: []*userfile.Schema{keysAsWords(names), ownWords}}
}

func keysAsWords[K ~string, V any](m map[K]V) *userfile.Schema {
	return userfile.Words(slices.Sorted(maps.Keys(m))...)
}
