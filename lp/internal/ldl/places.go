package ldl

import (
	"slices"

	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/panel"
)

// spareValues take what the padding of batches subtracts. There are several, so that one subtraction need not wait for the last.
const spareValues = 32

// places says where an outline's supernodes lie.
//
// The values are those of the fringe, some spare ones, and those of the trunk. A vector has the trunk's columns,
// a spare one for each lane, which is the row of all its padding, and the fringe's columns.
type places struct {
	*outline
	shapes []panel.Shape // by batch
	start  []int         // by supernode: its first value
	slot   []int32       // by column: its place in a vector
	where  []int32       // by column: see locate

	// The spares start at spareColumn and spareValue. A vector and the values have these lengths.
	spareColumn, spareValue, columns, values int
}

func newPlaces(o *outline) *places {
	n := len(o.order)
	p := &places{outline: o, shapes: make([]panel.Shape, len(o.batches)), start: make([]int, o.count()), slot: make([]int32, n), where: make([]int32, n)}
	for k, s := range o.owner {
		if !o.inFringe(s) {
			p.slot[k] = int32(p.spareColumn)
			p.spareColumn++
		}
	}
	p.columns = p.spareColumn + lanes
	for b := range o.batches {
		shape := &p.shapes[b]
		shape.Lanes = o.batches[b].lanes()
		for lane, s := range o.batches[b].filled() {
			shape.Width, shape.Below = o.width(s), max(shape.Below, len(o.below(s)))
			p.start[s] = p.spareValue + lane
			for k := range shape.Width {
				p.slot[int(o.firsts[s])+k] = int32(p.columns + k*shape.Lanes + lane)
			}
		}
		p.columns += shape.Width * shape.Lanes
		p.spareValue += shape.Values()
	}
	p.values = panel.Tiles(p.spareValue+spareValues) * panel.TileRows
	for s := range o.count() {
		if !o.inFringe(s) {
			p.start[s] = p.values
			p.values += panel.Size(o.width(s), o.width(s)+len(o.below(s)))
		}
	}
	return p
}

// locate notes where each of a supernode's rows starts among its values, and returns how far apart its columns are.
func (p *places) locate(s int32) (stride int) {
	width, own, where := p.width(s), p.where[p.firsts[s]:p.firsts[s+1]], p.where
	if p.inFringe(s) {
		shape := panel.Shape{Lanes: int(p.abreast[s]), Width: width}
		for i := range own {
			own[i] = int32(shape.Row(i))
		}
		first := shape.Row(width)
		for i, row := range p.below(s) {
			where[row] = int32(first + i*width*shape.Lanes)
		}
		return shape.Lanes
	}
	tiled := panel.Panel{Width: width}
	for i := range own {
		own[i] = int32(tiled.Row(i))
	}
	for i, row := range p.below(s) {
		where[row] = int32(tiled.Row(width + i))
	}
	return panel.TileRows
}

// fringe returns the batches as the kernels take them.
func (p *places) fringe() *panel.Fringe {
	var rowCount, targetCount int
	for _, shape := range p.shapes {
		rowCount, targetCount = rowCount+shape.Below*shape.Lanes, targetCount+shape.Targets()
	}
	rows, targets := pages.Make[uint32](rowCount), pages.Make[uint32](targetCount)
	for k := range rows {
		rows[k] = uint32(p.spareColumn + k%lanes)
	}
	for k := range targets {
		targets[k] = uint32(p.spareValue + k%spareValues)
	}
	firstTarget := make([]int, p.count())
	var row, target int
	for b, shape := range p.shapes {
		for lane, s := range p.batches[b].filled() {
			for i, column := range p.below(s) {
				rows[row+i*shape.Lanes+lane] = uint32(p.slot[column])
			}
			firstTarget[s] = target + lane
		}
		row, target = row+shape.Below*shape.Lanes, target+shape.Targets()
	}
	p.findTargets(targets, firstTarget)
	return panel.NewFringe(p.shapes, rows, targets, p.columns)
}

// findTargets finds the values that each supernode of the fringe subtracts from. It visits each later supernode once,
// with a list of those whose next row is one of its columns.
func (p *places) findTargets(targets []uint32, firstTarget []int) {
	head, next, done := slices.Repeat([]int32{-1}, int(p.count())), make([]int32, p.count()), make([]uint8, p.count())
	file := func(s int32, rows []int32) {
		if len(rows) > 0 {
			to := p.owner[rows[0]]
			next[s], head[to] = head[to], s
		}
	}
	for to := range p.count() {
		if p.inFringe(to) {
			file(to, p.below(to))
		}
		if head[to] < 0 {
			continue
		}
		stride, first, end, where := p.locate(to), p.firsts[to], p.firsts[to+1], p.where
		for s := head[to]; s >= 0; {
			rows, own, j, following := p.below(s), targets[firstTarget[s]:], int(done[s]), next[s]
			for abreast := int(p.abreast[s]); j < len(rows) && rows[j] < end; j++ {
				column, at := uint32(p.start[to]+int(rows[j]-first)*stride), j*(j+3)/2
				for i := j; i < len(rows); i++ {
					own[at*abreast] = column + uint32(where[rows[i]])
					at += i + 1
				}
			}
			done[s] = uint8(j)
			file(s, rows[j:])
			s = following
		}
	}
}
