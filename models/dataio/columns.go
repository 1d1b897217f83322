package dataio

import (
	"slices"
	"strings"

	"github.com/saddle/saddle/internal/files/text"
)

// A role is what a table's column is for.
type role uint8

const (
	feature role = iota
	target
	weight
	ignored
)

// castColumns gives each column its role.
func (t *table) castColumns() error {
	if err := t.checkIgnored(t.headers); err != nil {
		return err
	}
	var wanted map[string]bool // nil for all
	if t.task.Unlabelled {
		wanted = map[string]bool{}
		for _, name := range t.task.Training.Names {
			wanted[name] = true
		}
	}
	t.roles = make([]role, len(t.headers))
	for k, name := range t.headers {
		if slices.Contains(t.task.Ignore, name) || wanted != nil && !wanted[name] {
			t.roles[k] = ignored
		}
	}
	if err := t.castWeight(); err != nil {
		return err
	}
	if !t.task.Unlabelled {
		k, err := t.findTarget()
		if err != nil {
			return err
		}
		if t.roles[k] == weight {
			return t.Errorf("the column %s cannot be both the target and the weight", text.Quote(t.headers[k]))
		}
		t.roles[k], t.target = target, t.headers[k]
		if !slices.Contains(t.roles, feature) {
			return t.Errorf("a table needs a feature and a target, with commas, semicolons, tabs or spaces between them")
		}
	}
	for k, name := range t.headers {
		if t.roles[k] == feature {
			t.names = append(t.names, name)
		}
	}
	return nil
}

// findTarget returns the column that is asked for, or the training data's, or the last that has no other role.
func (t *table) findTarget() (int, error) {
	want := t.task.Target
	if training := t.task.Training; want == "" && training != nil && slices.Contains(t.headers, training.Target) {
		want = training.Target
	}
	if want == "" {
		for k, r := range slices.Backward(t.roles) {
			if r == feature {
				return k, nil
			}
		}
		return 0, t.Errorf("there is no column left for the target")
	}
	return t.findColumn(want)
}

// findColumn ignores the case of the name if it must.
func (t *table) findColumn(want string) (int, error) {
	k := slices.Index(t.headers, want)
	if k < 0 {
		k = slices.IndexFunc(t.headers, func(name string) bool { return strings.EqualFold(name, want) })
	}
	if k < 0 {
		return 0, t.noColumn(want, t.headers)
	}
	return k, nil
}

func (t *table) castWeight() error {
	if t.task.Weight == "" {
		return nil
	}
	k, err := t.findColumn(t.task.Weight)
	switch {
	case t.task.Training == nil && err != nil:
		return err
	case t.task.Training == nil:
		t.roles[k] = weight
	case err == nil:
		t.roles[k] = ignored
	}
	return nil
}

// checkIgnored refuses a name that training data do not have, which must be a slip.
func (d *draft) checkIgnored(names []string) error {
	for _, name := range d.task.Ignore {
		if d.task.Training == nil && !slices.Contains(names, name) {
			return d.noColumn(name, names)
		}
	}
	return nil
}

func (d *draft) noColumn(name string, among []string) error {
	return d.Errorf("there is no column %s among %s", text.Quote(name), text.Quote(strings.Join(among, ", ")))
}
