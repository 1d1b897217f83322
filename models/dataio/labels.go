package dataio

import (
	"slices"

	"github.com/saddle/saddle/internal/files/text"
)

// label is a class as it was first spelt. Numbers are compared by value, so that
// 1, +1 and 1.0 are one class.
type label struct {
	text    string
	value   float64
	numeric bool
}

func parseLabel(spelling string) label {
	value, numeric := text.Number([]byte(spelling))
	return label{spelling, value, numeric}
}

func (l label) is(other label) bool {
	return l.text == other.text || l.numeric && other.numeric && l.value == other.value
}

func (l label) above(other label) bool {
	if l.numeric && other.numeric {
		return l.value > other.value
	}
	return l.text > other.text
}

// addLabel adds a sample of the class.
func (d *draft) addLabel(l label) error {
	training := d.task.Training
	if d.labels == nil && training != nil {
		for _, class := range training.Classes {
			d.labels = append(d.labels, parseLabel(class))
		}
	}
	k := slices.IndexFunc(d.labels, l.is)
	switch {
	case k >= 0:
	case len(d.labels) < 2:
		k, d.labels = len(d.labels), append(d.labels, l)
	case training != nil:
		return d.Errorf("the label %s is neither of the training data's classes, %s and %s", text.Quote(l.text), text.Quote(d.labels[0].text), text.Quote(d.labels[1].text))
	default:
		return d.Errorf("there are more than two classes: %s, %s and %s", text.Quote(d.labels[0].text), text.Quote(d.labels[1].text), text.Quote(l.text))
	}
	return d.addTarget(float64(k))
}

// classify turns the targets of a classification into ±1.
func (d *draft) classify(data *Data) error {
	if !d.task.Classify {
		return nil
	}
	if len(d.labels) < 2 {
		return d.ErrorAt(0, "there is a single class, %s, and a classification needs two", text.Quote(d.labels[0].text))
	}
	signs := [2]float64{-1, 1}
	data.Classes = []string{d.labels[0].text, d.labels[1].text}
	if d.labels[0].above(d.labels[1]) {
		slices.Reverse(signs[:])
		slices.Reverse(data.Classes)
	}
	for i, k := range data.Targets {
		data.Targets[i] = signs[int(k)]
	}
	return nil
}
