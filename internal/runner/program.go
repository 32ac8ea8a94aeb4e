package runner

import (
	"cmp"
	"runtime/debug"

	"mcxbench/internal/record"
)

const module = "mcxbench"

// Program is the build of mcxbench that is running.
func Program() record.Program {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		info = &debug.BuildInfo{}
	}
	return programOf(info)
}

// programOf relies on the go command, which takes the version from the tag or the commit, and adds +dirty.
func programOf(info *debug.BuildInfo) record.Program {
	for _, dependency := range info.Deps {
		if dependency.Path == module { // the commit is then that of the user's own program
			return record.Program{Version: dependency.Version}
		}
	}
	program := record.Program{Version: cmp.Or(info.Main.Version, "(devel)")}
	for _, s := range info.Settings {
		if s.Key == "vcs.revision" {
			program.Commit = s.Value
		}
	}
	return program
}
