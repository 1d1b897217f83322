// Package vec is the vocabulary that every kernel is written in. A [Func]
// records what a kernel does, and a back end lowers the record to assembly.
package vec

// Group is the number of values that one trip of a loop handles, on
// every machine. It takes Group/Lanes registers, called parts.
const Group = 8

// Reg is a virtual register. The zero Reg is no register.
type Reg int

// Int is a register that holds an integer or an address.
type Int Reg

// Vec is a register that holds [Func.Lanes] values.
type Vec Reg

// Addr is the address Base + Index + Symbol + Disp, where Index counts values. Symbol is a field offset
// from go_asm.h, so the assembly follows the Go structs that it reads.
type Addr struct {
	Base, Index Int
	Symbol      string
	Disp        int
}

// Plus returns the address that lies bytes further on.
func (a Addr) Plus(bytes int) Addr {
	a.Disp += bytes
	return a
}

// Op is an operation that every back end implements.
type Op int

// Integer operations and control flow.
const (
	Argument    Op = iota // Dst = parameter number Imm
	LoadInt               // Dst = the unsigned integer of Imm bytes at Addr
	SetInt                // Dst = Imm
	AddImm                // Dst = A + Imm
	AddInt                // Dst = A + B
	MulInt                // Dst *= A
	AddWord               // Dst += the word at Addr
	AndWord               // Dst = A & the word at Addr
	ShiftLeft             // Dst <<= Imm
	Prefetch              // start to fetch the cache line at Addr, which need not be valid
	Label                 // Label:
	Align                 // pad to a cache line
	Return                // to the caller
	Jump                  // to Label
	JumpZero              // to Label if A == 0
	CountDown             // A--, then to Label unless A == 0
	JumpLess              // to Label if A < B
	JumpAtLeast           // to Label if A ≥ B
)

// Vector operations. A comparison gives all ones or all zeros in each lane. AddProduct,
// LessEqual and Or are for float64 only.
const (
	Load       Op = iota + JumpAtLeast + 1 // Dst = the lanes at Addr
	Store                                  // the lanes at Addr = A
	StoreFirst                             // the value at Addr = lane 0 of A
	Splat                                  // every lane of Dst = the value at Addr
	Constant                               // every 64 bits of Dst = Imm
	Gather                                 // Dst = A[i], for the indexes i of Imm bytes at Addr
	Window                                 // Dst = A[first + i], for the 4-byte first at Addr and the bytes i at Addr + Imm; float32 only
	Scatter                                // A[i] = B, for the 4-byte indexes i at Addr
	AddProduct                             // lane 0 of Dst += A[B] · the float64 at Addr
	Upper                                  // Dst starts with the upper half of A's first Imm lanes
	Sqrt                                   // Dst = √A
	Add                                    // Dst = A + B
	Sub                                    // Dst = A − B
	Mul                                    // Dst = A · B
	Div                                    // Dst = A / B
	Max                                    // Dst = A if A > B, else B
	Min                                    // Dst = A if A < B, else B
	Less                                   // Dst = A < B
	LessEqual                              // Dst = A ≤ B
	Equal                                  // Dst = A == B
	And                                    // Dst = A & B
	Or                                     // Dst = A | B
	Unless                                 // Dst = B &^ A
	Select                                 // Dst = A where the mask C is set, else B
)

// Inst is one operation with its operands.
type Inst struct {
	Op           Op
	Dst, A, B, C Reg
	Addr         Addr
	Imm          int64
	Label        string
	cold         bool // off the straight path
}

// Regs lists the registers that the instruction mentions.
func (in Inst) Regs() []Reg {
	var regs []Reg
	for _, r := range []Reg{in.Dst, in.A, in.B, in.C, Reg(in.Addr.Base), Reg(in.Addr.Index)} {
		if r != 0 {
			regs = append(regs, r)
		}
	}
	return regs
}

// Param is a parameter of a kernel. Each takes one machine word.
type Param struct{ Name, Type string }
