package simd

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

const portable = "generic"

// vectorised says whether kernels run their assembly.
var vectorised bool

// errOverride is what was wrong with SADDLE_BACKEND.
var errOverride = Use(os.Getenv("SADDLE_BACKEND"))

// Backends lists the backends that this CPU and build can run, fastest first.
func Backends() []string {
	if name := native(); name != "" {
		return []string{name, portable}
	}
	return []string{portable}
}

// Backend returns the name of the backend in use, and an error if
// SADDLE_BACKEND asks for one that cannot run.
func Backend() (string, error) {
	name := portable
	if vectorised {
		name = native()
	}
	if errOverride != nil {
		return name, fmt.Errorf("SADDLE_BACKEND: %w", errOverride)
	}
	return name, nil
}

// Use switches to the named backend, or to the fastest if name is empty. No
// kernel may be running.
func Use(name string) error {
	available := Backends()
	if name == "" {
		name = available[0]
	}
	if !slices.Contains(available, strings.ToLower(name)) {
		return fmt.Errorf("this CPU and build cannot run backend %q, only %s", name, strings.Join(available, " or "))
	}
	vectorised = !strings.EqualFold(name, portable)
	return nil
}
