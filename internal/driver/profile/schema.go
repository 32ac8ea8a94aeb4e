package profile

import (
	"maps"

	"mcxbench/internal/userfile"
)

// Schema describes a profile of either kind, for editors.
func Schema() *userfile.Schema {
	cells, gnss := userfile.SchemaOf[Cells](), userfile.SchemaOf[GNSS]()
	either := userfile.SchemaOf[heading]()
	maps.Copy(either.Properties, cells.Properties)
	maps.Copy(either.Properties, gnss.Properties)
	either.AnyOf = []*userfile.Schema{{Required: cells.Required}, {Required: gnss.Required}}
	return either
}

// Schema implements userfile.Describer.
func (*Steps) Schema() *userfile.Schema { return userfile.SchemaOf[[]Step]() }

// Schema implements userfile.Describer.
func (*Step) Schema() *userfile.Schema {
	command := &userfile.Schema{Type: []string{"string"}}
	return &userfile.Schema{AnyOf: []*userfile.Schema{command, userfile.SchemaOf[Query](), userfile.SchemaOf[pauseStep]()}}
}

// Schema implements userfile.Describer.
func (*Query) Schema() *userfile.Schema { return userfile.SchemaOf[question]() }

// Schema implements userfile.Describer.
func (*Answers) Schema() *userfile.Schema { return userfile.SchemaOf[[]string]() }
