package main

import (
	"runtime"
	"runtime/debug"
	"testing"

	"mcxbench/internal/testenv"
)

func TestVersion(t *testing.T) {
	start(t, "version").ends(0, "mcxbench ", runtime.Version()+" "+runtime.GOOS+"/"+runtime.GOARCH)
	tagged := &debug.BuildInfo{Main: debug.Module{Version: "v1.2.0+dirty"}, Settings: []debug.BuildSetting{{Key: "vcs.revision", Value: "0123456789abcdef"}}}
	testenv.Contains(t, describeBuild(tagged), "v1.2.0+dirty commit 0123456789ab go")
	testenv.Contains(t, describeBuild(&debug.BuildInfo{}), "(devel) go")
}
