package settings

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

func TestBadDriverSettings(t *testing.T) {
	const resource = " cells.resource=TCPIP::192.0.2.1::5025::SOCKET"
	const amarisoft = "cells.driver=amarisoft cells.amarisoft.enb=ws://192.0.2.1:9001 cells.amarisoft.mme=ws://192.0.2.1:9000"
	for sets, want := range map[string]string{
		"cells.driver=uxm":                                    "cells.resource: give the instrument's address",
		"cells.driver=profile" + resource:                     "cells.profile: give the profile's file",
		"cells.driver=cmw500 cells.profile=x.yaml" + resource: "the cmw500 driver takes no profile",
		"cells.profile=absent.yaml":                           "absent.yaml",
		"cells.profile=../../configs/profiles/gsg.yaml":       "does not say profile: cells",
		"gnss.driver=manual":                                  "set ue.mmi.driver to prompt",
		"cells.driver=amarisoft":                              "cells.amarisoft.enb: give the address",
		"cells.amarisoft.enb=192.0.2.1:9001":                  "such as ws://",
		"cells.amarisoft.enb=ws://192.0.2.1:9001":             "would not be used",
		amarisoft:            "cells.amarisoft.full_level: give",
		amarisoft + resource: "would not be used",
		amarisoft + " cells.amarisoft.full_level=-75 cells.attenuation=6": "can only attenuate",
		"cells.driver=cmw500 virtual.cells=uxm" + resource:                "cells.driver is not virtual",
		"virtual.cells=md8475 virtual.transport=hislip":                   "only a raw socket",
	} {
		_, _, err := Load(Sources{Sets: strings.Fields(sets)})
		testenv.Fails(t, err, want)
	}
}

func TestAProfileLiesBesideItsBenchFile(t *testing.T) {
	file := testenv.File(t, "lab.yaml", devices+"gnss.profile: own.yaml")
	own := "format: 1\nprofile: gnss\nstart: GO {latitude},{longitude}\nstop: HALT\n"
	testenv.Check(t, os.WriteFile(filepath.Join(filepath.Dir(file), "own.yaml"), []byte(own), 0o600))
	s, _, err := Load(Sources{File: file})
	if testenv.Check(t, err); s.GNSSCapabilities().Move {
		t.Error("it moves with no command for that")
	}
	testenv.Contains(t, strings.Join(s.DriverDeviations(), "\n"), "the level of the satellites", "a simulation that stops is not noticed")
}

func TestWhatIsTakenOnTrustIsADeviation(t *testing.T) {
	for sets, want := range map[string]int{
		"": 0, "virtual.cells=amarisoft": 0, "cells.preset=true virtual.gnss=gsg": 0, "cells.driver=none gnss.driver=none": 0,
		"virtual.cells=uxm": 1, "virtual.cells=amarisoft cells.preset=true": 1, "virtual.cells=md8475": 2, "virtual.cells=manual virtual.gnss=manual": 4,
	} {
		s, _, err := Load(Sources{Sets: strings.Fields(sets)})
		if testenv.Check(t, err); len(s.DriverDeviations()) != want {
			t.Errorf("%s: %q", sets, s.DriverDeviations())
		}
	}
}
