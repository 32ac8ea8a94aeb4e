package profile

import (
	"encoding/json"
	"io/fs"
	"strings"
	"testing"

	"mcxbench/configs/profiles"
	"mcxbench/instruments"
	"mcxbench/internal/clock"
	"mcxbench/internal/driver"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/scpiserver"
)

const (
	leastCells = "format: 1\nprofile: cells\nswitch_on: RF ON\nswitch_off: RF OFF\nattached: {query: 'UE?', is: 1}\n"
	leastGNSS  = "format: 1\nprofile: gnss\nstart: GO {latitude},{longitude}\nstop: HALT\n"
)

func TestBadProfiles(t *testing.T) {
	for text, want := range map[string]string{
		"switch_on: X":                                                      "a profile begins with format: 1",
		"format: 2\nprofile: cells\nnew_key: 1":                             "has format 2",
		"format: 1\nprofile: cells\nswitch_on: X":                           `key "switch_off" is missing`,
		leastCells + "relase_rrc: X":                                        `:6:1: unknown key "relase_rrc"; did you mean "release_rrc"?`,
		leastCells + "configure: [A, 'B {earfnc}']":                         `:6:16: configure: unknown placeholder "earfnc"; did you mean "earfcn"?`,
		leastCells + "configure: B {band":                                   "a brace without its partner",
		leastCells + "configure: KEY #H{k}":                                 ":6:16: YAML takes the number",
		leastCells + "configure: KEY #h{k}":                                 ":6:16: YAML takes the number",
		leastCells + "configure: KEY\u00a0#H{k}":                            ":6:16: YAML takes the number",
		strings.ReplaceAll(leastCells, "\n", "\r") + "configure: KEY #H{k}": ":6:16: YAML takes the number",
		leastCells + `configure: KEY "a", #H{k}`:                            ":6:21: YAML takes the number",
		leastCells + "configure: BAND?":                                     "put it under the key query",
		leastCells + "configure: \"A\\nB\"":                                 "control character",
		leastCells + "configure: NAME “x”":                                  "not ASCII",
		leastCells + "configure: []":                                        "the list is empty",
		leastCells + "configure:":                                           "is empty",
		leastCells + "configure: {query: 'K?', is: '{k}'}":                  "never read back",
		leastCells + "level: POW -80":                                       "no command here has {level}",
		leastCells + "idle: RRC?":                                           "want a query with its answer",
		leastCells + "idle: {query: RRC, is: 0}":                            "no question mark",
		leastCells + "idle: {query: 'RRC?'}":                                "either is or is_not",
		leastCells + "idle: {query: 'RRC?', is: {slot}}":                    "needs quotes",
		leastCells + "idle: {query: 'RRC?', is: 0, within: 1s}":             "within is not allowed",
		leastCells + "release_rrc: REL":                                     "it needs idle",
		leastCells + "activate_bearer: B":                                   "or neither",
		leastCells + "cells: 2":                                             "switch_on: no command here has {slot}",
		leastCells + "confirm: {append: ;ERR, is: 0}":                       `";ERR" is not a query`,
		strings.Replace(leastCells, "RF OFF", "{query: 'A?', is: 0}", 1):    "turns the RF off",
		leastGNSS + "velocity: V {speed},{heading}":                         "it needs position",
		leastGNSS + "position: P {latitude}":                                "no command here has {longitude}",
		leastCells + "configure: {pause: 5}":                                "5 has no unit",
		leastCells + "configure: {pause: 1s, is: 1}":                        `unknown key "is"`,
		leastCells + "await_opc: true\nconfirm: {append: ';E?', is: 0}":     "give one",
		strings.Replace(leastCells, "RF OFF", "{pause: 1s}", 1):             "turns the RF off",
		leastGNSS + "level: ['P {level}', {pause: 1s}]":                     "pause is not allowed",
		leastGNSS + "switch_on: X":                                          `unknown key "switch_on"`,
	} {
		testenv.Fails(t, Check(testenv.File(t, "p.yaml", text)), "p.yaml", want)
	}
}

func TestCapabilitiesFollowFromTheOperations(t *testing.T) {
	twoCells := strings.ReplaceAll(leastCells, "RF", "RF{slot}") + "cells: 2\nlevel: POW{slot} {total_level}\n"
	for text, want := range map[string]driver.CellCapabilities{
		leastCells: {},
		twoCells:   {Level: true},
		twoCells + "configure: ID{slot} {MCC},{ mnc },{tac},{eci-hex}": {Level: true, Identity: true, SecondCell: true},
		twoCells + "configure: ID{slot} {mcc},{mnc},{tac}":             {Level: true},
	} {
		p, err := parse("p.yaml", []byte(text))
		if testenv.Check(t, err); p.Cells.Capabilities() != want {
			t.Errorf("%s: got %+v", text, p.Cells.Capabilities())
		}
	}
}

func TestAnswers(t *testing.T) {
	for _, c := range []struct {
		want, got string
		match     bool
	}{
		{"ON,ADJ", `on, "ADJ"`, true}, {"CONN", "DISCONN", false}, {"CONN", "CONNECTED", false}, {"*,COMM*", "NONE,COMMUNICATION", true},
		{"{level}", "-7.904E+01", true}, {"{level}", "-79.1", false}, {"#H10,1", "16,+1", true}, {"1.5", "1x5", false}, {"0", "", false},
	} {
		if (Answers{c.want}).match(c.got, Values{Level: "-79.0"}, 0.05) != c.match {
			t.Errorf("%q against %q: want %v", c.got, c.want, c.match)
		}
	}
}

func TestStepsOnAnInstrument(t *testing.T) {
	var box scpiserver.Server
	rf, name := true, ""
	testenv.Check(t, box.Start("Acme,X1,0,1", []scpiserver.Command{scpiserver.Bool("RF", &rf, "1", "0"), scpiserver.String("NAME", &name)}))
	defer box.Close()
	ctx := t.Context()
	session, err := instruments.Open(ctx, box.Resource(), instruments.Options{})
	testenv.Check(t, err)
	p, err := parse("p.yaml", []byte(strings.Replace(leastCells, "RF OFF", "[NONSENSE, RF OFF]", 1)+
		"model: x2\nconfigure: ['NAME \"{mcc}\"', 'NONSENSE {opc}', {query: 'NAME?', is: '{mcc}'}]"))
	testenv.Check(t, err)

	_, err = p.Cells.Connect(ctx, session, clock.Wall{})
	testenv.Fails(t, err, "Acme,X1", "for the x2")
	p.Cells.Model = "x1"
	in, err := p.Cells.Connect(ctx, session, clock.Wall{})
	testenv.Check(t, err)
	testenv.Check(t, in.Do(ctx, p.Cells.Configure, Values{MCC: "001"})) // with no OPc, its step is left out
	testenv.Fails(t, in.DoAll(ctx, p.Cells.Off, nil), "p.yaml:4:14: switch_off: NONSENSE", "-113")
	if answer, _ := session.Query(ctx, "RF?"); answer != "0" {
		t.Error("a step that failed kept the RF on")
	}
}

func TestTheSchemaKnowsBothKinds(t *testing.T) {
	text, err := json.Marshal(Schema())
	testenv.Check(t, err)
	testenv.Contains(t, string(text), `"switch_off"`, `"velocity"`, `"is_not"`, `"required":["format","profile","start","stop"]`)
}

func FuzzParse(f *testing.F) {
	names, _ := fs.Glob(profiles.Files, "*.yaml")
	for _, name := range names {
		data, _ := profiles.Files.ReadFile(name)
		f.Add(data)
	}
	f.Add([]byte(leastCells))
	f.Add([]byte(leastGNSS))
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := parse("p.yaml", data)
		switch {
		case (err == nil) != (p.Cells != nil || p.GNSS != nil):
			t.Errorf("profile %v with error %v", p, err)
		case p.Cells != nil && (!p.Cells.Off.sends() || p.Cells.Attached == nil), p.GNSS != nil && !p.GNSS.Stop.sends():
			t.Error("a profile that lacks what is required was taken")
		}
	})
}
