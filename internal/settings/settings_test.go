package settings

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/gad"
	"mcxbench/internal/wire/mc"
)

const devices = "ue: {at: {port: virtual}}\ncells: {driver: virtual}\ngnss: {driver: virtual}\n"

func TestLaterSourcesWin(t *testing.T) {
	file := testenv.File(t, "lab-2.yaml", devices+"timeouts: {at: 1s, scpi: 1s, mmi: 1s}\nusim.imsi: 001010000000001\nusim: {k: 00000000000000000000000000000e10}")
	t.Setenv("MCXBENCH_TIMEOUTS_SCPI", "2s")
	t.Setenv("MCXBENCH_TIMEOUTS_MMI", "2s")
	t.Setenv("MCXBENCH_BIN", "the user's own")
	s, _, err := Load(Sources{File: file, Environment: true, Sets: []string{"Timeouts.MMI=3s", "virtual.faults=a, b", "influx.token=a=b,c"}})
	testenv.Check(t, err)
	if got := s.Timeouts; got.AT != time.Second || got.SCPI != 2*time.Second || got.MMI != 3*time.Second {
		t.Errorf("time-outs: %+v", got)
	}
	if s.Name != "lab-2" || s.USIM.IMSI != "001010000000001" || s.USIM.K[14] != 0x0e || len(s.Virtual.Faults) != 2 || s.Influx.Token != "a=b,c" {
		t.Errorf("got %+v", s)
	}
}

func TestBadSettings(t *testing.T) {
	for text, want := range map[string]string{
		"name: x":                                                  "ue.at.port: this key is missing",
		"ue: {at: {port: none}}":                                   "cells.driver: this key is missing",
		devices + "ims: {listn: x}":                                `:4:7: unknown key "ims.listn"; did you mean "ims.listen"?`,
		devices + "timeout: {at: 1s}":                              `did you mean "timeouts"?`,
		devices + "ims: {encrypt_xml: no}":                         `did you mean "mcx.encrypt_xml"?`,
		devices + "ims: {listen: a.example:1}":                     "not an IP address and port",
		devices + "cells.cell4: {mnc: 1}":                          "two or three digits",
		devices + "cells.cell2: {eci: 0x100}":                      ":4:20: cells.cell2.eci: Cells 1 and 2 need different",
		devices + `mcx.apn: "a\x01"`:                               "mcx.apn: it holds a control character",
		devices + "cells.band: 20":                                 "cells.earfcn: give a downlink channel",
		devices + "cells.cmw500.route1: a;*RST":                    "five names",
		devices + "cells.resource: TCPIP::192.0.2.1::5025::SOCKET": "would not be used",
		devices + "tolerances: {timer: 0.1}":                       "such as 10%",
		devices + "identities: {impu: 'sip:a b@example.org'}":      "is not an ID",
		devices + "identities: {impu: 'a@example.org'}":            `:4:20: identities.impu: "a@example.org" is not a`,
		devices + "identities: {others: [{impu: 'tel:+1'}]}":       `identities.others: "tel:+1" is not a SIP URI`,
		devices + "identities.mcptt.group_a: 'tel:group'":          `"tel:group" is not an ID`,
		devices + "identities.mcptt.participating_psi: pf":         `"pf" is not a SIP URI`,
		devices + "mcx.key_period: 1500ms":                         "whole seconds",
		devices + "influx: {url: 'http://example.org'}":            "needs a bucket",
	} {
		_, _, err := Load(Sources{File: testenv.File(t, "b.yaml", text)})
		testenv.Fails(t, err, "b.yaml", want)
	}
	for set, want := range map[string]string{
		"ims.auht=none": `did you mean "ims.auth"?`, "ims.auth": "want KEY=VALUE", "cells.driver=cmw500": "cells.resource: give the instrument's address",
		"ue.at.port=tcp://host": "tcp://host:port",
	} {
		_, _, err := Load(Sources{Sets: []string{set}})
		testenv.Fails(t, err, want)
	}
	t.Setenv("MCXBENCH_INFLUX_TOKN", "x")
	_, _, err := Load(Sources{Environment: true})
	testenv.Fails(t, err, `did you mean "MCXBENCH_INFLUX_TOKEN"?`)
}

func TestNullIsAChoiceWithoutQuotes(t *testing.T) {
	s, _, err := Load(Sources{File: testenv.File(t, "b.yaml", devices+"ims: {encryption: null}")})
	if testenv.Check(t, err); s.IMS.Encryption != "null" {
		t.Errorf("got %q", s.IMS.Encryption)
	}
}

func TestLocationsFollowTheFirst(t *testing.T) {
	load := func(sets ...string) GNSS {
		s, _, err := Load(Sources{Sets: sets})
		testenv.Check(t, err)
		return s.GNSS
	}
	if g := load(); g.Location7 != (Location{35.744167, 139.696934, 30}) || g.Location8 != (Location{35.745061, 139.696934, 30}) {
		t.Errorf("by default: %v, %v", g.Location7, g.Location8)
	}
	point := func(l Location) gad.Point { return gad.Point{Latitude: l.Latitude, Longitude: l.Longitude} }
	for _, at := range [][2]string{{"48.1", "11.5"}, {"0", "0"}, {"-70", "179.9999"}} {
		g := load("gnss.location1.latitude="+at[0], "gnss.location1.longitude="+at[1], "gnss.location1.altitude=500")
		east, north := point(g.Location1).Distance(point(g.Location7)), point(g.Location7).Distance(point(g.Location8))
		if math.Abs(east-99) > 1 || math.Abs(north-99) > 1 || math.Abs(g.Location7.Longitude) > 180 || g.Location8.Altitude != 500 {
			t.Errorf("from %v: %v is %v m away, and %v another %v m", at, g.Location7, east, g.Location8, north)
		}
	}
	if g := load("gnss.location7.latitude=1", "gnss.location7.longitude=2"); g.Location7 != (Location{1, 2, 30}) || g.Location8.Longitude != 2 {
		t.Errorf("with #7 given: %v, %v", g.Location7, g.Location8)
	}
}

func TestErrorsKeepSecrets(t *testing.T) {
	for _, set := range []string{"usim.k=5ec4e75ec4e7", "mcx.csk.key=5ec4e75ec4e75ec4e75ec4e75ec4e7zz", "influx.url=http://a:5ec4e7@example.org"} {
		if _, _, err := Load(Sources{Sets: []string{set}}); err == nil || strings.Contains(err.Error(), "5ec4e7") {
			t.Errorf("%s: %v", set, err)
		}
	}
}

func TestOnlyWeakerSettingsAreDeviations(t *testing.T) {
	s, _, err := Load(Sources{Sets: []string{"tolerances.timer=15%", "tolerances.latitude=0.0001", "mcx.encrypt_xml=false"}})
	testenv.Check(t, err)
	list := strings.Join(s.Deviations(), "\n")
	if testenv.Contains(t, list, "tolerances.timer=15 %", "mcx.encrypt_xml=false"); strings.Contains(list, "latitude") {
		t.Error(list)
	}
}

func TestOtherKeyManagementIsADeviationWhereItIsUsed(t *testing.T) {
	for _, set := range []string{"mcx.kms_security=false", "mcx.gmk_parameters=bare", "mcx.key_period=1m0s"} {
		for bootstrap, want := range map[string]bool{"full": true, "preshared": false} {
			s, _, err := Load(Sources{Sets: []string{set, "mcx.bootstrap=" + bootstrap}})
			testenv.Check(t, err)
			if list := strings.Join(s.Deviations(), "\n"); strings.Contains(list, set) != want {
				t.Errorf("%s with %s: got %s", set, bootstrap, list)
			}
		}
	}
}

func TestTheParticipatingFunctionFollowsTheDomainUnlessItIsGiven(t *testing.T) {
	sets := []string{"mcx.domain=a.example", "identities.mcptt.participating_psi=sip:pf@b.example"}
	s, _, err := Load(Sources{Sets: sets})
	testenv.Check(t, err)
	for service, want := range map[mc.Service]string{
		mc.MCPTT:   "sip:pf@b.example",
		mc.MCVideo: "sip:participating-mcvideo-function-A@a.example",
	} {
		if got := s.ParticipatingPSI(service); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestShippedBenchFilesLoad(t *testing.T) {
	files, _ := filepath.Glob("../../configs/*.yaml")
	if len(files) < 3 {
		t.Fatal(files)
	}
	for _, file := range files {
		s, _, err := Load(Sources{File: file})
		if testenv.Check(t, err); s.WhollyVirtual() != strings.Contains(file, "virtual") {
			t.Errorf("%s: wholly virtual is %v", file, s.WhollyVirtual())
		}
	}
}

func TestTheFixedBenchFileLoads(t *testing.T) {
	s, _, err := Load(Sources{File: testenv.Shared(t, "ip-only.yaml")})
	if testenv.Check(t, err); len(s.VirtualDevices()) > 0 || s.IMS.Listen.Port() != 15060 || s.MCX.CSK.ID != (KeyID{0x2a, 0x0b, 0x0c, 0x0d}) {
		t.Errorf("got %+v", s)
	}
}

func TestEveryKeyIsDocumented(t *testing.T) {
	var page []byte
	names, _ := filepath.Glob("../../docs/*.md")
	for _, name := range names {
		text, err := os.ReadFile(name)
		testenv.Check(t, err)
		page = append(page, text...)
	}
	generic := strings.NewReplacer(".mcptt.", ".SERVICE.", ".mcvideo.", ".SERVICE.", "cell1", "cellN", "cell2", "cellN", "cell4", "cellN", "location1", "locationN", "location7", "locationN", "location8", "locationN")
	for _, key := range Keys() {
		if !strings.Contains(string(page), "`"+generic.Replace(key)+"`") {
			t.Errorf("docs/ lacks %s", key)
		}
	}
}

func FuzzSet(f *testing.F) {
	keys := Keys()
	for i := range keys {
		f.Add(uint(i), "1")
	}
	f.Fuzz(func(t *testing.T, i uint, value string) {
		if s, _, err := Load(Sources{Sets: []string{keys[i%uint(len(keys))] + "=" + value}}); (s == nil) == (err == nil) {
			t.Errorf("settings %v with error %v", s, err)
		}
	})
}
