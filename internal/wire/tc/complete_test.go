package tc

import (
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

// constantsOf reads the package's constants of a type from its source, so that a new one cannot be overlooked.
func constantsOf(t *testing.T, typeName string) map[string]uint64 {
	t.Helper()
	paths, err := filepath.Glob("*.go")
	testenv.Check(t, err)
	positions := token.NewFileSet()
	var files []*ast.File
	for _, path := range paths {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(positions, path, nil, 0)
		testenv.Check(t, err)
		files = append(files, file)
	}
	// The constants need no imports, so the errors about those are dropped.
	config := types.Config{IgnoreFuncBodies: true, Error: func(error) {}}
	pkg, _ := config.Check("tc", positions, files, nil)

	values := map[string]uint64{}
	for _, name := range pkg.Scope().Names() {
		if c, ok := pkg.Scope().Lookup(name).(*types.Const); ok && c.Type().String() == "tc."+typeName {
			values[name], _ = constant.Uint64Val(c.Val())
		}
	}
	if len(values) == 0 {
		t.Fatalf("found no constant of type %s", typeName)
	}
	return values
}

func TestEveryMessageHasBytes(t *testing.T) {
	all := constantsOf(t, "Type")
	for messageType, name := range names {
		all[name] = uint64(messageType)
	}
	for name, value := range all {
		var covered []Dialect
		for _, e := range slices.Concat(messageExamples, floorExamples) {
			if e.message.Type == Type(value) {
				covered = append(covered, e.dialects...)
			}
		}
		if !slices.Contains(covered, release16) {
			t.Errorf("%s has no bytes of Release 16 in messageExamples", name)
		}
		if !slices.ContainsFunc(covered, func(d Dialect) bool { return d.Release18 }) {
			t.Errorf("%s has no bytes of Release 18 in messageExamples", name)
		}
	}
}

func TestEveryFieldHasBytes(t *testing.T) {
	var examples []fieldExample
	for first, own := range map[Type][]fieldExample{
		TransmissionRequest: fieldExamplesOf(release18), FloorRequest: floorFieldExamples, Connect: sessionFieldExamples,
	} {
		examples = append(examples, own...)
		for _, f := range (&Message{Type: first}).fields() {
			hasBytes := func(e fieldExample) bool { return e.name == f.name && octets(t, e.bytes)[0] == f.id }
			if !slices.ContainsFunc(own, hasBytes) {
				t.Errorf("field %d of %s, %s, has no bytes", f.id, first.Name(), f.name)
			}
		}
	}

	header := []string{"Type", "WantAck", "SSRC", "Unknown", "Malformed"}
	for _, member := range reflect.VisibleFields(reflect.TypeFor[Message]()) {
		sets := func(e fieldExample) bool { return !reflect.ValueOf(e.message).FieldByIndex(member.Index).IsZero() }
		if !slices.Contains(header, member.Name) && !slices.ContainsFunc(examples, sets) {
			t.Errorf("Message.%s has no bytes in fieldExamples", member.Name)
		}
	}
}

func TestEveryIndicatorBitHasBytes(t *testing.T) {
	for name, value := range constantsOf(t, "Indicator") {
		sets := func(e fieldExample) bool {
			return e.message.Indicator != nil && *e.message.Indicator == Indicator(value)
		}
		if !slices.ContainsFunc(slices.Concat(fieldExamples, floorFieldExamples), sets) {
			t.Errorf("%s has no bytes in fieldExamples", name)
		}
	}
}

func TestEveryChoiceOfDialectHasBytes(t *testing.T) {
	for _, member := range reflect.VisibleFields(reflect.TypeFor[Dialect]()) {
		sets := func(d Dialect) bool { return !reflect.ValueOf(d).FieldByIndex(member.Index).IsZero() }
		if !slices.ContainsFunc(allDialects, sets) {
			t.Errorf("Dialect.%s is set in none of allDialects", member.Name)
		}
	}
}
