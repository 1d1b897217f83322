package neon

import "github.com/saddle/saddle/asm/gen/internal/vec"

func (l *lowering) vector(in vec.Inst) {
	dst, a, b := l.physical[in.Dst], l.physical[in.A], l.physical[in.B]
	switch in.Op {
	case vec.Load:
		l.line("FMOVQ %s, F%d", l.mem(in.Addr), dst)
	case vec.Store:
		l.line("FMOVQ F%d, %s", a, l.mem(in.Addr))
	case vec.StoreFirst:
		l.line("FMOVD F%d, %s", a, l.wordAt(in.Addr))
	case vec.Splat:
		l.line("FMOVD %s, F%d", l.wordAt(in.Addr), dst)
		l.line("VDUP V%d.D[0], V%[1]d.D2", dst)
	case vec.Constant:
		l.constant(in.Imm, dst)
	case vec.Gather:
		l.indexPair(in.Addr, in.Imm)
		l.line("FMOVD %s, F%d", element(l.r(in.A), scratch0), dst)
		l.line("FMOVD %s, F%d", element(l.r(in.A), scratch1), scratchVector)
		l.line("VZIP1 V%d.D2, V%d.D2, V%[2]d.D2", scratchVector, dst)
	case vec.Scatter:
		l.indexPair(in.Addr, 4)
		l.line("VDUP V%d.D[1], V%d.D2", b, scratchVector)
		l.line("FMOVD F%d, %s", b, element(l.r(in.A), scratch0))
		l.line("FMOVD F%d, %s", scratchVector, element(l.r(in.A), scratch1))
	case vec.AddProduct:
		l.line("FMOVD %s, F%d", element(l.r(in.A), l.r(in.B)), scratchVector)
		l.line("FMOVD %s, F%d", l.wordAt(in.Addr), scratchOperand)
		l.line("FMULD F%d, F%d", scratchOperand, scratchVector)
		l.line("FADDD F%d, F%d", scratchVector, dst)
	case vec.Upper:
		l.line("VDUP V%d.D[1], V%d.D2", a, dst)
	case vec.Sqrt:
		l.line("%s", squareRoot(l.f.Single(), dst, a))
	case vec.Select:
		l.blend(dst, l.physical[in.C], a, b)
	default:
		l.binary(in.Op, dst, a, b)
	}
}

func (l *lowering) binary(op vec.Op, dst, a, b int) {
	switch op {
	case vec.Add:
		l.word(fadd, dst, a, b)
	case vec.Sub:
		l.word(fsub, dst, a, b)
	case vec.Mul:
		l.word(fmul, dst, a, b)
	case vec.Div:
		l.word(fdiv, dst, a, b)
	case vec.Max:
		l.choose(dst, a, b, a, b)
	case vec.Min:
		l.choose(dst, a, b, b, a)
	case vec.Less:
		l.word(fcmgt, dst, b, a)
	case vec.LessEqual:
		l.word(fcmge, dst, b, a)
	case vec.Equal:
		l.word(fcmeq, dst, a, b)
	case vec.And:
		l.line("VAND V%d.B16, V%d.B16, V%d.B16", b, a, dst)
	case vec.Or:
		l.line("VORR V%d.B16, V%d.B16, V%d.B16", b, a, dst)
	case vec.Unless:
		l.word(bic, dst, b, a)
	}
}

func (l *lowering) word(in instruction, d, n, m int) { l.line("%s", in.word(l.f.Single(), d, n, m)) }

// choose sets dst to a if left > right, and to b otherwise. FMAX and FMIN will
// not do: they treat NaN and signed zeros differently from x86.
func (l *lowering) choose(dst, a, b, left, right int) {
	mask := dst
	if dst == a || dst == b {
		mask = scratchVector
	}
	l.word(fcmgt, mask, left, right)
	l.blend(dst, mask, a, b)
}

// blend sets dst to a where mask is set, and to b elsewhere. Each of NEON's
// three selects overwrites one of its operands.
func (l *lowering) blend(dst, mask, a, b int) {
	switch dst {
	case mask:
		l.line("VBSL V%d.B16, V%d.B16, V%d.B16", b, a, dst)
	case a:
		l.line("VBIF V%d.B16, V%d.B16, V%d.B16", mask, b, dst)
	case b:
		l.line("VBIT V%d.B16, V%d.B16, V%d.B16", mask, a, dst)
	default:
		l.line("VMOV V%d.B16, V%d.B16", b, dst)
		l.blend(dst, mask, a, dst)
	}
}

func (l *lowering) constant(bits int64, dst int) {
	if bits == 0 {
		l.line("VMOVI $0, V%d.B16", dst)
		return
	}
	l.line("MOVD $%d, %s", bits, scratch0)
	l.line("VDUP %s, V%d.D2", scratch0, dst)
}

// indexPair loads two neighbouring indexes into the scratch registers.
func (l *lowering) indexPair(a vec.Addr, bytes int64) {
	load := "LDP"
	if bytes == 4 {
		load = "LDPW"
	}
	l.line("%s %s, (%s, %s)", load, l.mem(a), scratch0, scratch1)
}
