// Package corpus gives tests and benchmarks their problems: generated ones, and
// public ones with reference answers from the folder that SADDLE_CORPUS names.
package corpus

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// ErrUnset says that there is no corpus.
var ErrUnset = errors.New("SADDLE_CORPUS is not set")

// Entry is a row of a table of reference answers.
type Entry struct {
	// Path is that of the row's file, and Name its base without the last
	// extensions.
	Path, Name string
	Fields     map[string]string
	// HeldOut marks every second row of a table. No constant of the policy is fitted on those.
	HeldOut bool
}

// Number returns a field, or NaN if it is not a number.
func (e Entry) Number(field string) float64 {
	v, err := strconv.ParseFloat(e.Fields[field], 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

// ReadTable reads a TSV file whose column "file" names files beside it.
func ReadTable(path string) ([]Entry, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	reader := csv.NewReader(strings.NewReader(string(content)))
	reader.Comma, reader.LazyQuotes = '\t', true
	rows, err := reader.ReadAll()
	if err != nil || len(rows) < 2 {
		return nil, errors.Join(fmt.Errorf("%s is no table of answers", path), err)
	}
	var entries []Entry
	for _, row := range rows[1:] {
		e := Entry{Fields: map[string]string{}, HeldOut: len(entries)%2 == 1}
		for k, field := range rows[0] {
			e.Fields[field] = row[k]
		}
		e.Path, e.Name = filepath.Join(filepath.Dir(path), e.Fields["file"]), e.Fields["file"]
		for _, suffix := range []string{".gz", ".bz2", ".mps", ".QPS"} {
			e.Name = strings.TrimSuffix(e.Name, suffix)
		}
		entries = append(entries, e)
	}
	return entries, nil
}

// Sets lists the entries of the corpus's named folders. A name that ends in .tsv
// is that of a table itself.
func Sets(names ...string) (all []Entry, err error) {
	root := os.Getenv("SADDLE_CORPUS")
	if root == "" {
		return nil, ErrUnset
	}
	if !filepath.IsAbs(root) {
		root = filepath.Join(Root(), root)
	}
	for _, name := range names {
		if filepath.Ext(name) != ".tsv" {
			name = filepath.Join(name, "expected.tsv")
		}
		entries, err := ReadTable(filepath.Join(root, name))
		if err != nil {
			return nil, err
		}
		all = append(all, entries...)
	}
	return all, nil
}

// Require is Sets for a test, which it skips if there is no corpus.
func Require(tb testing.TB, names ...string) []Entry {
	tb.Helper()
	entries, err := Sets(names...)
	if errors.Is(err, ErrUnset) {
		tb.Skip(err)
	} else if err != nil {
		tb.Fatal(err)
	}
	return entries
}

// Root returns the path from the current directory to the module's root.
func Root() string {
	const deepest = 8
	for path, depth := ".", 0; depth < deepest; path, depth = filepath.Join(path, ".."), depth+1 {
		if _, err := os.Stat(filepath.Join(path, "go.mod")); err == nil {
			return path
		}
	}
	return "."
}
