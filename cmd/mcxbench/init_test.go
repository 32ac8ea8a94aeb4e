package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/settings"
	"mcxbench/internal/testenv"
)

func TestInitNeverOverwrites(t *testing.T) {
	file := filepath.Join(t.TempDir(), "lab.yaml")
	start(t, "init", file).ends(0, "Wrote "+file)
	start(t, "check", file).ends(0, "a good bench file")
	first, err := os.ReadFile(file)
	testenv.Check(t, err)
	start(t, "init", file, "--port", "COM7").ends(2, "exists")
	if second, _ := os.ReadFile(file); string(second) != string(first) {
		t.Errorf("the file has changed:\n%s", second)
	}
	start(t, "init", file+".toml").ends(2, "must end in .yaml")

	equipped := strings.NewReplacer("  driver: none\n", "", "# driver", "driver", "# resource", "resource", "# band", "band", "# earfcn", "earfcn", "# attenuation", "attenuation", "# level", "level",
		"\n# influx", "\ninflux", "\n#   ", "\n  ").Replace(string(first))
	start(t, "check", testenv.File(t, "equipped.yaml", equipped)).ends(0, "a good bench file")
}

func TestPortNamesStayText(t *testing.T) {
	file, port := filepath.Join(t.TempDir(), "lab.yaml"), `\\.\COM12 #: "x"`
	testenv.Check(t, writeBenchFile(file, port, []string{"a\nname: other"}))
	s, _, err := settings.Load(settings.Sources{File: file})
	if testenv.Check(t, err); s.UE.AT.Port != port || s.Name != "lab" {
		t.Errorf("got the port %q and the name %q", s.UE.AT.Port, s.Name)
	}
}

func TestPortsGoByTheirStableNames(t *testing.T) {
	device, err := filepath.EvalSymlinks(testenv.File(t, "ttyUSB2", ""))
	testenv.Check(t, err)
	link := filepath.Join(t.TempDir(), "usb-Example-if02")
	if err := os.Symlink(device, link); err != nil {
		t.Skip(err)
	}
	if got := stableNames([]string{"ttyS0", device}, filepath.Dir(link)); !slices.Equal(got, []string{"ttyS0", link}) {
		t.Error(got)
	}
}
