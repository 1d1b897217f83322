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
	if !t.task.Unlabelled {
		k, err := t.findTarget()
		if err != nil {
			return err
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

// findTarget returns the column that is asked for, or the training data's, or the last that is not ignored.
func (t *table) findTarget() (int, error) {
	want := t.task.Target
	if training := t.task.Training; want == "" && training != nil && slices.Contains(t.headers, training.Target) {
		want = training.Target
	}
	if want == "" {
		for k, r := range slices.Backward(t.roles) {
			if r != ignored {
				return k, nil
			}
		}
		return 0, t.Errorf("there is no column left for the target")
	}
	k := slices.Index(t.headers, want)
	if k < 0 {
		k = slices.IndexFunc(t.headers, func(name string) bool { return strings.EqualFold(name, want) })
	}
	if k < 0 {
		return 0, t.noColumn(want, t.headers)
	}
	return k, nil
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
