// Package audit holds the module as a whole to its promises: the exported names and
// flags, the order of imports, and the absence of fused multiply-adds.
package audit

import (
	"os"
	"slices"
	"strings"
	"testing"
)

// Promises compares lines with those that a file records.
func Promises(t *testing.T, path string, lines []string) {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	recorded := strings.FieldsFunc(string(content), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range recorded {
		if !slices.Contains(lines, line) {
			t.Errorf("this promise is broken: %s", line)
		}
	}
	for _, line := range lines {
		if !slices.Contains(recorded, line) {
			t.Errorf("if this is meant as a promise, add it to %s: %s", path, line)
		}
	}
}
