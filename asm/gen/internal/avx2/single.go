package avx2

import (
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/saddle/saddle/asm/gen/internal/vec"
)

// single lowers a vector operation on float32.
func (l *lowering) single(in vec.Inst) {
	switch in.Op {
	case vec.Load, vec.Store, vec.Constant, vec.And, vec.Unless: // they only move bits
		l.vector(in)
	case vec.StoreFirst:
		l.VMOVSS(l.xmm(in.A), l.mem(in.Addr))
	case vec.Splat:
		l.VBROADCASTSS(l.mem(in.Addr), l.reg(in.Dst))
	case vec.Gather:
		l.gatherSingles(in)
	case vec.Scatter:
		l.scatterSingles(in)
	case vec.Equal:
		l.VCMPPS(equal, l.source(in.B), l.reg(in.A), l.reg(in.Dst))
	case vec.Less:
		l.VCMPPS(less, l.source(in.B), l.reg(in.A), l.reg(in.Dst))
	case vec.Select:
		l.VBLENDVPS(l.reg(in.C), l.reg(in.A), l.reg(in.B), l.reg(in.Dst))
	case vec.Sqrt:
		l.VSQRTPS(l.reg(in.A), l.reg(in.Dst))
	case vec.Window:
		l.MOVL(l.mem(in.Addr), scratch0.As32())
		l.VPMOVZXBD(l.mem(in.Addr.Plus(int(in.Imm))), l.reg(in.Dst))
		l.VPERMPS(singleElement(l.reg(in.A), scratch0), l.reg(in.Dst), l.reg(in.Dst))
	case vec.Upper:
		if in.Imm == 2 {
			l.VMOVSHDUP(l.reg(in.A), l.reg(in.Dst))
		} else {
			in.Imm /= 2 // as many bytes as that many float64 values
			l.vector(in)
		}
	default:
		binary := map[vec.Op]func(...op.Op){
			vec.Add: l.VADDPS, vec.Sub: l.VSUBPS, vec.Mul: l.VMULPS, vec.Div: l.VDIVPS, vec.Max: l.VMAXPS, vec.Min: l.VMINPS,
		}
		binary[in.Op](l.source(in.B), l.reg(in.A), l.reg(in.Dst))
	}
}

func singleElement(array, index reg.Register) op.Mem {
	return op.Mem{Base: array, Index: index, Scale: 4}
}

// gatherSingles fills each half by inserts, which beat broadcasts with blends. Indexes arrive
// eight bytes at a time.
func (l *lowering) gatherSingles(in vec.Inst) {
	const perHalf = 4
	x, dst, halves := l.reg(in.A), l.reg(in.Dst), []reg.Register{l.xmm(in.Dst), scratchVector}
	index, word, perWord := scratch0, scratch1, int(8/in.Imm)
	for lane := range l.f.Lanes {
		if lane%perWord == 0 {
			l.MOVQ(l.mem(in.Addr.Plus(lane*int(in.Imm))), word)
		} else {
			l.SHRQ(op.U8(8*in.Imm), word)
		}
		at := singleElement(x, index)
		switch {
		case lane%perWord == perWord-1:
			at.Index = word
		case in.Imm == 2:
			l.MOVWLZX(word.As16(), index.As32())
		default:
			l.MOVL(word.As32(), index.As32())
		}
		if half := halves[lane/perHalf]; lane%perHalf == 0 {
			l.VMOVSS(at, half)
		} else {
			l.VINSERTPS(op.U8(lane%perHalf<<4), at, half, half)
		}
	}
	l.VINSERTF128(op.U8(1), scratchVector, dst, dst)
}

func (l *lowering) scatterSingles(in vec.Inst) {
	const perHalf = 4
	x, halves := l.reg(in.A), []reg.Register{l.xmm(in.B), scratchVector}
	l.VEXTRACTF128(op.U8(1), l.reg(in.B), scratchVector)
	for lane := 0; lane < l.f.Lanes; lane += 2 {
		first, second := l.indexPair(in.Addr.Plus(4*lane), 4)
		l.VEXTRACTPS(op.U8(lane%perHalf), halves[lane/perHalf], singleElement(x, first))
		l.VEXTRACTPS(op.U8(lane%perHalf+1), halves[lane/perHalf], singleElement(x, second))
	}
}
