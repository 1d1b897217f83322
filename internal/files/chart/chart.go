// Package chart draws the project's plots in one style.
package chart

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/saddle/saddle/internal/files/atomicfile"
)

// Colours stay distinct to readers who confuse red and green.
var Colours = []color.Color{
	color.RGBA{0x00, 0x72, 0xb2, 0xff}, color.RGBA{0xd5, 0x5e, 0x00, 0xff}, color.RGBA{0x00, 0x9e, 0x73, 0xff},
	color.RGBA{0xcc, 0x79, 0xa7, 0xff}, color.RGBA{0xe6, 0x9f, 0x00, 0xff},
}

// New returns an empty plot with a grid.
func New(title, x, y string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, x, y
	p.Title.Padding, p.Legend.Top = vg.Points(6), true
	for _, style := range []*draw.TextStyle{
		&p.Title.TextStyle, &p.X.Label.TextStyle, &p.Y.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label, &p.Legend.TextStyle,
	} {
		style.Font.Variant = "Sans"
	}
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{Y: 0xe4}, color.Gray{Y: 0xe4}
	p.Add(grid)
	return p
}

// Series is a named curve.
type Series struct {
	Name   string
	Points plotter.XYs
}

// Lines adds the series to the plot, the first on top. Those beyond the colours are grey, and not in the legend.
func Lines(p *plot.Plot, series ...Series) error {
	var lines []plot.Plotter
	for k, s := range series {
		line, err := plotter.NewLine(s.Points)
		if err != nil {
			return err
		}
		if line.Color = (color.Gray{Y: 0xb0}); k < len(Colours) {
			if line.Color, line.Width = Colours[k], vg.Points(1.5); s.Name != "" {
				p.Legend.Add(s.Name, line)
			}
		}
		if len(s.Points) > 0 {
			lines = append(lines, line)
		}
	}
	slices.Reverse(lines)
	p.Add(lines...)
	return nil
}

// Mark draws a dashed line up a plot that already has its data.
func Mark(p *plot.Plot, name string, x float64) error {
	if p.Y.Min > p.Y.Max {
		p.Y.Min, p.Y.Max = 0, 1
	}
	line, err := plotter.NewLine(plotter.XYs{{X: x, Y: p.Y.Min}, {X: x, Y: p.Y.Max}})
	if err != nil {
		return err
	}
	line.Dashes = []vg.Length{vg.Points(3), vg.Points(3)}
	p.Add(line)
	p.Legend.Add(name, line)
	return nil
}

// Convergence plots series by iteration on a logarithmic axis. Values that such
// an axis cannot show, zero and infinity, are left out.
func Convergence(title string, series ...Series) (*plot.Plot, error) {
	p := New(title, "iteration", "")
	for k, s := range series {
		series[k].Points = slices.DeleteFunc(slices.Clone(s.Points), func(at plotter.XY) bool { return !(at.Y > 1e-300 && at.Y < 1e300) })
	}
	err := Lines(p, series...)
	Logarithmic(&p.Y)
	return p, err
}

// Logarithmic makes an axis that already has its data logarithmic, over whole decades.
func Logarithmic(axis *plot.Axis) {
	low, high := 0, 1
	if axis.Min <= axis.Max {
		low = int(math.Floor(math.Log10(axis.Min)))
		high = max(int(math.Ceil(math.Log10(axis.Max))), low+1)
	}
	const mostLabels = 9
	var ticks plot.ConstantTicks
	for every, e := (high-low)/mostLabels+1, low; e <= high; e++ {
		if e%every == 0 {
			label := "1e" + strconv.Itoa(e)
			if -2 <= e && e <= 2 {
				label = fmt.Sprint(math.Pow10(e))
			}
			ticks = append(ticks, plot.Tick{Value: math.Pow10(e), Label: label})
		}
	}
	axis.Min, axis.Max, axis.Scale, axis.Tick.Marker = math.Pow10(low), math.Pow10(high), plot.LogScale{}, ticks
}

// Format returns the kind of picture that a path's extension asks for.
func Format(path string) (string, error) {
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if !slices.Contains([]string{"png", "svg", "pdf"}, format) {
		return "", fmt.Errorf("cannot tell the format of %s: end it in .png, .svg or .pdf", path)
	}
	return format, nil
}

// Save writes the plots side by side, each of the given size in inches.
func Save(path string, width, height vg.Length, plots ...*plot.Plot) error {
	format, err := Format(path)
	if err != nil {
		return err
	}
	canvas, err := draw.NewFormattedCanvas(width*vg.Inch*vg.Length(len(plots)), height*vg.Inch, format)
	if err != nil {
		return err
	}
	const pad = vg.Inch / 8
	tiles := draw.Tiles{Rows: 1, Cols: len(plots), PadX: 2 * pad, PadLeft: pad, PadRight: 2 * pad, PadTop: pad, PadBottom: pad}
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	for k, p := range plots {
		p.Draw(tiles.At(whole, k, 0))
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := canvas.WriteTo(w)
		return err
	})
}
