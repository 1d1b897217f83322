package avx2

import (
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/saddle/saddle/asm/gen/internal/vec"
)

// Predicates of VCMPPD. Each is false for NaN, and none signals.
const (
	equal     op.U8 = 0x00
	less      op.U8 = 0x11
	lessEqual op.U8 = 0x12
)

func (l *lowering) vector(in vec.Inst) {
	switch in.Op {
	case vec.Load:
		if _, ok := l.folded[in.Dst]; !ok {
			l.VMOVUPD(l.mem(in.Addr), l.reg(in.Dst))
		}
	case vec.Store:
		l.VMOVUPD(l.reg(in.A), l.mem(in.Addr))
	case vec.StoreFirst:
		l.VMOVSD(l.xmm(in.A), l.mem(in.Addr))
	case vec.Splat:
		l.VBROADCASTSD(l.mem(in.Addr), l.reg(in.Dst))
	case vec.Constant:
		l.constant(in)
	case vec.Gather:
		l.gather(in)
	case vec.Scatter:
		l.scatter(in)
	case vec.AddProduct:
		product := scratchVector
		l.VMOVSD(element(l.reg(in.A), l.reg(in.B)), product)
		l.VMULSD(l.mem(in.Addr), product, product)
		l.VADDSD(product, l.xmm(in.Dst), l.xmm(in.Dst))
	case vec.Upper:
		if in.Imm == Lanes {
			l.VEXTRACTF128(op.U8(1), l.reg(in.A), l.xmm(in.Dst))
		} else {
			l.VUNPCKHPD(l.reg(in.A), l.reg(in.A), l.reg(in.Dst))
		}
	case vec.Sqrt:
		l.VSQRTPD(l.reg(in.A), l.reg(in.Dst))
	case vec.Select:
		l.VBLENDVPD(l.reg(in.C), l.reg(in.A), l.reg(in.B), l.reg(in.Dst))
	default:
		l.binary(in.Op, l.reg(in.A), l.source(in.B), l.reg(in.Dst))
	}
}

func (l *lowering) binary(operation vec.Op, a, b, dst op.Op) {
	switch operation {
	case vec.Add:
		l.VADDPD(b, a, dst)
	case vec.Sub:
		l.VSUBPD(b, a, dst)
	case vec.Mul:
		l.VMULPD(b, a, dst)
	case vec.Div:
		l.VDIVPD(b, a, dst)
	case vec.Max:
		l.VMAXPD(b, a, dst)
	case vec.Min:
		l.VMINPD(b, a, dst)
	case vec.Less:
		l.VCMPPD(less, b, a, dst)
	case vec.LessEqual:
		l.VCMPPD(lessEqual, b, a, dst)
	case vec.Equal:
		l.VCMPPD(equal, b, a, dst)
	case vec.And:
		l.VANDPD(b, a, dst)
	case vec.Or:
		l.VORPD(b, a, dst)
	case vec.Unless:
		l.VANDNPD(b, a, dst)
	}
}

func (l *lowering) constant(in vec.Inst) {
	dst := l.reg(in.Dst)
	if in.Imm == 0 {
		l.VXORPD(dst, dst, dst)
		return
	}
	bits, low := scratch0, scratchVector
	l.MOVQ(op.U64(in.Imm), bits)
	l.VMOVQ(bits, low)
	l.VBROADCASTSD(low, dst)
}

// indexPair loads two neighbouring indexes. Loads are the scarce resource in a
// gather, so 4-byte indexes arrive in one and are split in registers.
func (l *lowering) indexPair(a vec.Addr, bytes int64) (first, second reg.GPPhysical) {
	first, second = scratch0, scratch1
	if bytes == 8 {
		l.MOVQ(l.mem(a), first)
		l.MOVQ(l.mem(a.Plus(8)), second)
		return first, second
	}
	l.MOVQ(l.mem(a), second)
	l.MOVL(second.As32(), first.As32())
	l.SHRQ(op.U8(32), second)
	return first, second
}

// gather uses plain loads, which beat VGATHERDPD.
func (l *lowering) gather(in vec.Inst) {
	x, dst, upper := l.reg(in.A), l.reg(in.Dst), scratchVector
	for i, half := range []reg.Register{l.xmm(in.Dst), upper} {
		first, second := l.indexPair(in.Addr.Plus(2*i*int(in.Imm)), in.Imm)
		l.VMOVSD(element(x, first), half)
		l.VMOVHPD(element(x, second), half, half)
	}
	l.VINSERTF128(op.U8(1), upper, dst, dst)
}

func (l *lowering) scatter(in vec.Inst) {
	x, upper := l.reg(in.A), scratchVector
	l.VEXTRACTF128(op.U8(1), l.reg(in.B), upper)
	for i, half := range []reg.Register{l.xmm(in.B), upper} {
		first, second := l.indexPair(in.Addr.Plus(8*i), 4)
		l.VMOVSD(half, element(x, first))
		l.VMOVHPD(half, element(x, second))
	}
}

// foldLoads finds the loads that can become a memory operand: those whose only
// use is as the second source of the very next instruction.
func foldLoads(f *vec.Func) map[vec.Reg]vec.Addr {
	mentions := map[vec.Reg]int{}
	for _, in := range f.Code {
		for _, r := range in.Regs() {
			mentions[r]++
		}
	}
	folded := map[vec.Reg]vec.Addr{}
	for i, next := range f.Code[1:] {
		load := f.Code[i]
		binary := vec.Add <= next.Op && next.Op <= vec.Unless
		if load.Op == vec.Load && binary && next.B == load.Dst && mentions[load.Dst] == 2 {
			folded[load.Dst] = load.Addr
		}
	}
	return folded
}
