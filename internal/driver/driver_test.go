package driver

import (
	"testing"

	"mcxbench/instruments"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/scpiserver"
)

func TestReadBackAndIdentity(t *testing.T) {
	band, channel, digits := 1, 0, "TWO"
	var box scpiserver.Server
	testenv.Check(t, box.Start("Acme,X1,0,1", []scpiserver.Command{
		scpiserver.Integer("BAND", &band, 1, 9).Then(func() { channel = 300 }),
		scpiserver.Integer("CHANnel", &channel, 0, 999),
		scpiserver.Enum("DIGits", &digits, "TWO", "THRee"),
	}))
	defer box.Close()
	ctx := t.Context()
	s, err := instruments.Open(ctx, box.Resource(), instruments.Options{})
	testenv.Check(t, err)

	_, err = Identify(ctx, s, "CMW")
	testenv.Fails(t, err, "Acme,X1", "for the CMW")
	testenv.Check(t, Apply(ctx, s, Setting{Header: "BAND", Value: "2"}, Setting{Header: "CHAN", Value: "#H10"}, Setting{Header: "DIG", Value: "THRee"}))
	testenv.Fails(t, Apply(ctx, s, Setting{Header: "CHAN", Value: "16"}, Setting{Header: "BAND", Value: "2"}), `CHAN was set to 16 but reads back as "300"`)
}
