package vec

import "math"

// Load returns the lanes at a.
func (f *Func) Load(a Addr) Vec { return f.value(Inst{Op: Load, Addr: a}) }

// Store writes v to a.
func (f *Func) Store(a Addr, v Vec) { f.emit(Inst{Op: Store, Addr: a, A: Reg(v)}) }

// StoreFirst writes lane 0 of v to a.
func (f *Func) StoreFirst(a Addr, v Vec) { f.emit(Inst{Op: StoreFirst, Addr: a, A: Reg(v)}) }

// Splat returns the value at a in every lane.
func (f *Func) Splat(a Addr) Vec { return f.value(Inst{Op: Splat, Addr: a}) }

// Gather returns x[i] for the indexes i at a, which take 4 or 8 bytes each, or in
// float32 2 or 4.
func (f *Func) Gather(x Int, a Addr, bytes int64) Vec {
	return f.value(Inst{Op: Gather, A: Reg(x), Addr: a, Imm: bytes})
}

// Window returns one part of the entries of x that the layout.Window at a lists. It reads all
// eight neighbours.
func (f *Func) Window(x Int, a Addr, part int) Vec {
	const firstBytes = 4
	return f.value(Inst{Op: Window, A: Reg(x), Addr: a, Imm: int64(firstBytes + f.Lanes*part)})
}

// Scatter writes the lanes of v to x[i], for the 4-byte indexes i at a.
func (f *Func) Scatter(x Int, a Addr, v Vec) {
	f.emit(Inst{Op: Scatter, A: Reg(x), B: Reg(v), Addr: a})
}

// AddProduct adds x[i] times the float64 at a to lane 0 of sum, and leaves the
// other lanes undefined.
func (f *Func) AddProduct(sum Vec, x, i Int, a Addr) {
	f.emit(Inst{Op: AddProduct, Dst: Reg(sum), A: Reg(x), B: Reg(i), Addr: a})
}

// Update sets total = op(v, total).
func (f *Func) Update(op Op, total, v Vec) {
	f.emit(Inst{Op: op, Dst: Reg(total), A: Reg(v), B: Reg(total)})
}

// Deduct sets total = total − v.
func (f *Func) Deduct(total, v Vec) { f.emit(Inst{Op: Sub, Dst: Reg(total), A: Reg(total), B: Reg(v)}) }

// Collapse combines the lanes of a group into lane 0 of parts[0]. It joins
// lanes i and i+4, then i and i+2, then 0 and 1, whatever the register width.
func (f *Func) Collapse(op Op, parts []Vec) {
	for half := len(parts) / 2; half > 0; half /= 2 {
		for i := range half {
			f.Update(op, parts[i], parts[i+half])
		}
	}
	for width := f.Lanes; width > 1; width /= 2 {
		f.Update(op, parts[0], f.value(Inst{Op: Upper, A: Reg(parts[0]), Imm: int64(width)}))
	}
}

func (f *Func) binary(op Op, a, b Vec) Vec { return f.value(Inst{Op: op, A: Reg(a), B: Reg(b)}) }

// Add returns a + b.
func (f *Func) Add(a, b Vec) Vec { return f.binary(Add, a, b) }

// Sub returns a − b.
func (f *Func) Sub(a, b Vec) Vec { return f.binary(Sub, a, b) }

// Mul returns a·b, rounded. There is no fused multiply-add.
func (f *Func) Mul(a, b Vec) Vec { return f.binary(Mul, a, b) }

// Div returns a/b.
func (f *Func) Div(a, b Vec) Vec { return f.binary(Div, a, b) }

// Sqrt returns √v.
func (f *Func) Sqrt(v Vec) Vec { return f.value(Inst{Op: Sqrt, A: Reg(v)}) }

// Less returns the mask a < b.
func (f *Func) Less(a, b Vec) Vec { return f.binary(Less, a, b) }

// LessEqual returns the mask a ≤ b.
func (f *Func) LessEqual(a, b Vec) Vec { return f.binary(LessEqual, a, b) }

// Equal returns the mask a == b.
func (f *Func) Equal(a, b Vec) Vec { return f.binary(Equal, a, b) }

// And returns v where mask is set, and +0 elsewhere.
func (f *Func) And(mask, v Vec) Vec { return f.binary(And, mask, v) }

// Or returns the bitwise union of a and b.
func (f *Func) Or(a, b Vec) Vec { return f.binary(Or, a, b) }

// Unless returns +0 where mask is set, and v elsewhere.
func (f *Func) Unless(mask, v Vec) Vec { return f.binary(Unless, mask, v) }

// Select returns a where mask is set, and b elsewhere.
func (f *Func) Select(mask, a, b Vec) Vec {
	return f.value(Inst{Op: Select, A: Reg(a), B: Reg(b), C: Reg(mask)})
}

// Abs returns |v|.
func (f *Func) Abs(v Vec) Vec { return f.Unless(f.Const(math.Copysign(0, -1)), v) }

// Clamp moves v into [lo, hi] by compare and select, so that a NaN in v
// survives and every machine picks the same signed zero.
func (f *Func) Clamp(v, lo, hi Vec) Vec { return f.Min(hi, f.Max(lo, v)) }

// Min returns a where a < b, and otherwise b.
func (f *Func) Min(a, b Vec) Vec { return f.binary(Min, a, b) }

// Max returns a where a > b, and otherwise b.
func (f *Func) Max(a, b Vec) Vec { return f.binary(Max, a, b) }
