package main

import (
	"cmp"
	"fmt"
	"runtime/debug"
)

// commit is set by the linker in a release archive.
var commit string

// version names the module's version and the commit that it was built from.
func version() string {
	module, revision, modified := "(devel)", "", ""
	if info, ok := debug.ReadBuildInfo(); ok {
		module = cmp.Or(info.Main.Version, module)
		for _, s := range info.Settings {
			if s.Key == "vcs.revision" {
				revision = s.Value
			} else if s.Key == "vcs.modified" && s.Value == "true" {
				modified = ", modified"
			}
		}
	}
	if revision = cmp.Or(commit, revision); revision == "" {
		return module // that of go install names its own commit
	}
	return fmt.Sprintf("%s, commit %s%s", module, revision, modified)
}
