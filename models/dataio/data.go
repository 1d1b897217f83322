// Package dataio reads data sets as LIBSVM, CSV and TSV, and reads and writes
// images as PNG and JPEG.
package dataio

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/files/text"
	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/sparse"
)

// Data is a set of samples.
type Data struct {
	// Features has a row for each sample.
	Features *sparse.CSR
	// Names are those of the features: from the header, or else each one's column
	// number or LIBSVM index.
	Names []string
	// Target names the column of a table that the targets came from.
	Target string
	// Targets has an entry for each sample, which in a classification is −1 or +1.
	Targets []float64
	// Classes holds the labels of −1 and of +1, and is nil for a regression.
	Classes []string
	// Weights has an entry for each sample, and is nil unless the task names their column.
	Weights []float64
}

// Task says what a data set is for. The zero value is a regression on the last
// column.
type Task struct {
	// Target names the target's column in a table: by its header, or by its number
	// from 1 if there is none.
	Target string
	// Classify asks for exactly two labels, numbers or text. The larger is +1.
	Classify bool
	// Training, if not nil, is the set that this one is to test. Features and the
	// target are then matched to its own by name, and labels to its classes.
	Training *Data
	// Unlabelled, with Training, reads only the features, to predict from. A target may be there or not.
	Unlabelled bool
	// Ignore names columns to leave out, such as an id or a date. They may hold anything.
	Ignore []string
	// Weight names a table's column of weights. With Training it is left out, and need not be there.
	Weight string
}

// Read reads a data set. The content decides between LIBSVM and a table, which may
// be laid out in any way that a spreadsheet saves it.
func Read(r io.Reader, task Task, options *input.Options) (*Data, []input.Warning, error) {
	source, err := text.Open(r, options)
	if err != nil {
		return nil, nil, err
	}
	if task.Unlabelled && task.Training == nil {
		return nil, nil, errors.New("dataio: Unlabelled needs Training, which names the features")
	}
	head, err := source.Head()
	if err != nil {
		return nil, nil, err
	}
	d := &draft{Source: source, task: task}
	separator := findSeparator(head)
	if separator == 0 && isSpaced(head) {
		separator = ' '
	}
	if isLIBSVM(head) || separator == 0 && text.Extension(source.Name) != ".csv" {
		err = d.readLIBSVM()
	} else {
		err = d.readTable(cmp.Or(separator, ','))
	}
	if err != nil {
		return nil, nil, err
	}
	data, err := d.finish()
	return data, source.Warnings, err
}

// draft is a data set that is being read, in either format.
type draft struct {
	*text.Source
	task    Task
	entries coo.List
	names   []string
	target  string
	// place gives the place in names of each entry's column.
	place   func(column uint32) int
	targets []float64 // in a classification, places in labels
	labels  []label
	weights []float64
	// complete says that the file names every feature that it has, zero or not.
	complete bool
}

func (d *draft) addTarget(v float64) error {
	d.Gain()
	d.targets = append(d.targets, v)
	return d.CheckDimension(int64(len(d.targets)), "rows")
}

func (d *draft) finish() (*Data, error) {
	if len(d.targets) == 0 {
		return nil, d.ErrorAt(0, "there are no samples")
	}
	data := &Data{Names: d.names, Target: d.target, Targets: d.targets, Weights: d.weights}
	if d.task.Unlabelled {
		data.Targets = nil
	} else if err := d.classify(data); err != nil {
		return nil, err
	}
	columns, err := d.align(data)
	if err != nil {
		return nil, err
	}
	data.Features, err = d.Matrix(len(d.targets), len(data.Names), d.entries.Len(), func(yield func(coo.Entry) bool) {
		for e := range d.entries.All {
			if j := columns[d.place(e.Col)]; j >= 0 && !yield(coo.Entry{Row: e.Row, Col: uint32(j), Value: e.Value}) {
				return
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return data, nil
}

// align returns the column that each of the file's features goes to, or −1.
func (d *draft) align(data *Data) ([]int, error) {
	columns := make([]int, len(d.names))
	if d.task.Training == nil {
		data.Names = make([]string, 0, len(d.names))
		for k, name := range d.names {
			if columns[k] = -1; !slices.Contains(d.task.Ignore, name) {
				columns[k], data.Names = len(data.Names), append(data.Names, name)
			}
		}
		return columns, nil
	}
	data.Names = d.task.Training.Names
	unmatched := make(map[string]int, len(data.Names))
	for j, name := range data.Names {
		unmatched[name] = j + 1
	}
	for k, name := range d.names {
		if columns[k] = unmatched[name] - 1; columns[k] < 0 && !slices.Contains(d.task.Ignore, name) {
			d.WarnAt(0, "the feature %s is not in the training data, and is ignored", text.Quote(name))
		}
		delete(unmatched, name)
	}
	for _, name := range data.Names {
		if unmatched[name] != 0 && (d.complete || len(unmatched) == len(data.Names)) {
			return nil, d.ErrorAt(0, "the training data's feature %s is missing", text.Quote(name))
		}
	}
	return columns, nil
}
