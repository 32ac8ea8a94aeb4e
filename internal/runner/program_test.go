package runner

import (
	"runtime/debug"
	"testing"

	"mcxbench/internal/record"
)

func TestTheProgramOfABuild(t *testing.T) {
	tagged := debug.BuildInfo{
		Main:     debug.Module{Version: "v1.2.0+dirty"},
		Settings: []debug.BuildSetting{{Key: "vcs.revision", Value: "0123456789abcdef"}},
	}
	asLibrary := tagged
	asLibrary.Deps = []*debug.Module{{Path: "mcxbench", Version: "v1.1.0"}}
	for want, info := range map[record.Program]debug.BuildInfo{
		{Version: "v1.2.0+dirty", Commit: "0123456789abcdef"}: tagged,
		{Version: "v1.1.0"}:  asLibrary,
		{Version: "(devel)"}: {},
	} {
		if got := programOf(&info); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}
