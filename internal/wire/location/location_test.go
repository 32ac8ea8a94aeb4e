package location

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/gad"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/xmldoc"
)

var (
	key   = xmlenc.NewKey(xmlenc.CSK{}, "sip:a@example.org")
	home  = NewPLMN("001", "01")
	tokyo = gad.Decode(3326501, 6510105)
)

func everyTrigger() []Trigger {
	var triggers []Trigger
	for _, kind := range Kinds() {
		t := Trigger{Kind: kind, ID: `<"` + string(kind)}
		t.Identity = map[Content]string{CellContent: string(home.ECGI(0x102)), TrackingAreaContent: string(home.TAI(1)), PlmnContent: string(home)}[kind.Content()]
		t.Number = numberLimits[kind.Content()]
		if kind.Content() == AreaContent {
			t.Area = Area{gad.Polygon{tokyo, gad.Decode(0x800001, 1), gad.Decode(5, 0xFFFFFF)}, &gad.Arc{Center: tokyo, Radius: 20, IncludedAngle: 179}}
		}
		if triggers = append(triggers, t); kind.Repeats() {
			triggers = append(triggers, t)
		}
	}
	return triggers
}

func bodies() []Body {
	return []Body{
		{Configuration: &Configuration{Full, &Information{AllItems, 10 * time.Second}, &Information{[]Item{Coordinate}, time.Second}, everyTrigger(), everyTrigger()}},
		{Configuration: &Configuration{Scope: Update, Triggers: []Trigger{}}},
		{Request: &Request{ID: "a&b"}},
		{Report: &Report{ID: new("1"), Type: Emergency, TriggerIDs: []string{"A", "B"}, Items: AllItems,
			Serving: home.ECGI(1), Neighbours: []ECGI{home.ECGI(2), home.ECGI(3)}, MbmsSaID: 65535, MbsfnArea: 7, Coordinate: tokyo}},
	}
}

func TestRoundTripAndSchema(t *testing.T) {
	for _, service := range mc.Services {
		for _, body := range bodies() {
			t.Run(string(service), func(t *testing.T) {
				data := body.Marshal(service, key)
				if got, err := Parse(service, data, key); err != nil || !reflect.DeepEqual(got, body) {
					t.Errorf("%s comes back as %+v, %v", data, got, err)
				}
				testenv.Validate(t, string(service)+"-location-info.xsd", data)
			})
		}
	}
}

const foreignReport = `<?xml version="1.0"?>
<l:location-info xmlns:l="urn:3gpp:ns:mcpttLocationInfo:1.0" xmlns:v="urn:example:vendor">
  <l:Report ReportType="NonEmergency" ReportID="7" v:ReportID="8">
    <l:TriggerId> ANY PLMN </l:TriggerId>
    <l:CurrentLocation>
      <l:CurrentServingEcgi><l:Ecgi>0010010000000000000000000100000010</l:Ecgi></l:CurrentServingEcgi>
      <l:CurrentCoordinate>
        <l:longitude type="Normal"><l:threebytes>
          6510105</l:threebytes></l:longitude>
        <l:latitude>3326501</l:latitude>
        <l:anyExt><l:altitude/></l:anyExt>
      </l:CurrentCoordinate>
      <v:MbsfnArea/>
    </l:CurrentLocation>
  </l:Report>
</l:location-info>`

func TestReportInAnotherHand(t *testing.T) {
	body, err := Parse(mc.MCPTT, []byte(foreignReport), key)
	testenv.Check(t, err)
	if got, want := body.Report.String(), `NonEmergency report, ReportID "7", TriggerId "ANY PLMN", serving 001-001 0x0000102, at 35.689489, 139.691709`; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if got := strings.Join(body.Report.InClear, " "); got != "CurrentServingEcgi longitude latitude" {
		t.Errorf("in clear: %s", got)
	}
}

func TestBadReports(t *testing.T) {
	for _, c := range [][3]string{
		{"mcpttLocationInfo", "mcvideoLocationInfo", "namespace"},
		{`ReportType="NonEmergency"`, "", "ReportType"},
		{"6510105", "16777216", "longitude"},
		{"3326501", "35.6", "latitude"},
		{"<l:latitude>3326501</l:latitude>", "", "no latitude"},
		{"0100000010", "102", "6 digits and 28 bits"},
		{"<v:MbsfnArea/>", "<l:CurrentServingEcgi/>", "2 times"},
		{"</l:Report>", `</l:Report><l:Request RequestId="1"/>`, "exactly one"},
	} {
		_, err := Parse(mc.MCPTT, []byte(strings.Replace(foreignReport, c[0], c[1], 1)), key)
		testenv.Fails(t, err, c[2])
	}
}

func TestCommandsSuspectsARootThatIsEncrypted(t *testing.T) {
	root, err := xmldoc.Parse(Body{Request: &Request{ID: "1"}}.Marshal(mc.MCPTT, nil))
	testenv.Check(t, err)
	key.SealContent(root)
	root.CreateAttr("type", "Encrypted")
	if !Commands(xmldoc.Marshal(root)) {
		t.Error("an encrypted Request would be passed on")
	}
	if Commands(Body{Report: &Report{Type: Emergency, Items: []Item{Coordinate}}}.Marshal(mc.MCPTT, key)) {
		t.Error("a report with encrypted values would be removed")
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(foreignReport))
	for _, body := range bodies() {
		f.Add(body.Marshal(mc.MCPTT, key))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		body, err := Parse(mc.MCPTT, data, key)
		if err != nil {
			return
		}
		if body.Report == nil && !Commands(data) {
			t.Error("a Configuration or Request would be passed on")
		}
		if _, err := Parse(mc.MCPTT, body.Marshal(mc.MCPTT, nil), nil); err != nil && len(data) < 8<<10 {
			t.Errorf("what was read cannot be written: %v", err)
		}
	})
}

func TestAReadableECGIComesBack(t *testing.T) {
	const want = "0010010000000000000000000100000010"
	if got, isECGI := ParseReadable("001-001 0x0000102"); got != want || !isECGI {
		t.Errorf("got %q, %t", got, isECGI)
	}
	if got, isECGI := ParseReadable(ECGI("001001").Readable()); isECGI {
		t.Errorf("got %q", got)
	}
}
