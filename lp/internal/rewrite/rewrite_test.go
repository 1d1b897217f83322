package rewrite

import (
	"reflect"
	"slices"
	"testing"
)

func TestDrawsAreValidAndUseEveryRewriting(t *testing.T) {
	used := map[string]bool{}
	for _, kind := range Kinds {
		for seed := range uint64(30) {
			c := Draw(kind, seed)
			if err := c.Model.Validate(); err != nil {
				t.Errorf("%v: %v", c.Recipe, err)
			}
			if again := c.Make(); !reflect.DeepEqual(again.Model, c.Model) {
				t.Errorf("%v makes another model the second time", c.Recipe)
			}
			for _, name := range c.Rewritings {
				used[name] = true
			}
		}
	}
	for _, w := range rewritings {
		if !used[w.name] {
			t.Errorf("no draw has %q", w.name)
		}
	}
}

func TestEachRewritingHasItsOwnNumber(t *testing.T) {
	for number := range rewritings {
		if !slices.ContainsFunc(rewritings, func(w rewriting) bool { return w.number == number }) {
			t.Errorf("none has the number %d", number)
		}
	}
}

func TestShrinkingKeepsWhatFails(t *testing.T) {
	guilty := []string{"units of rows", "other sense"}
	c := Recipe{Kind: Small, Seed: 3, Rewritings: append([]string{"repeated row", "units of columns", "untidy matrices"}, guilty...)}.Make()
	shrunk := c.Shrink(func(c Case) bool {
		return slices.Contains(c.Rewritings, guilty[0]) && slices.Contains(c.Rewritings, guilty[1])
	})
	if len(c.Rewritings) != 5 || !slices.Equal(shrunk.Rewritings, guilty) {
		t.Errorf("%v has shrunk to %v", c.Recipe, shrunk.Recipe)
	}
}
