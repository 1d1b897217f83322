package neon

import "fmt"

// A float vector instruction on two float64 lanes, which Go's assembler has no
// mnemonic for. The opcode has every register field zero.
type instruction struct {
	name   string
	opcode uint32
}

var (
	fadd  = instruction{"FADD", 0x4e60d400}
	fsub  = instruction{"FSUB", 0x4ee0d400}
	fmul  = instruction{"FMUL", 0x6e60dc00}
	fdiv  = instruction{"FDIV", 0x6e60fc00}
	fcmeq = instruction{"FCMEQ", 0x4e60e400}
	fcmge = instruction{"FCMGE", 0x6e60e400}
	fcmgt = instruction{"FCMGT", 0x6ee0e400}

	// bic works on bytes.
	bic = instruction{"BIC", 0x4e601c00}
)

// double is the bit of an opcode that asks for float64.
const double = 1 << 22

// word returns the directive for d = n op m, with the instruction in a comment
// as Arm's manual writes it.
func (in instruction) word(single bool, d, n, m int) string {
	shape := "2D"
	if in == bic {
		shape = "16B"
	} else if single {
		shape, in.opcode = "4S", in.opcode&^double
	}
	encoded := in.opcode | uint32(m<<16|n<<5|d)
	return fmt.Sprintf("WORD $0x%08x // %s V%d.%[6]s, V%[4]d.%[6]s, V%[5]d.%[6]s", encoded, in.name, d, n, m, shape)
}

// squareRoot is word for d = √n.
func squareRoot(single bool, d, n int) string {
	opcode, shape := 0x6ee1f800, "2D"
	if single {
		opcode, shape = opcode&^double, "4S"
	}
	return fmt.Sprintf("WORD $0x%08x // FSQRT V%d.%[4]s, V%[3]d.%[4]s", opcode|n<<5|d, d, n, shape)
}
