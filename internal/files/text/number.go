package text

import (
	"bytes"
	"math"
	"strconv"
)

// Number reads a whole token as a decimal number, with E or D for its exponent.
// It accepts inf and infinity, and gives an infinity on overflow.
func Number(token []byte) (float64, bool) {
	digits, sign := token, 1.0
	if len(digits) > 0 && (digits[0] == '-' || digits[0] == '+') {
		if digits[0] == '-' {
			sign = -1
		}
		digits = digits[1:]
	}
	// Up to 15 digits and their power of ten are exact, so one division rounds
	// correctly.
	var mantissa int64
	count, point, i := 0, -1, 0
	for ; i < len(digits); i++ {
		if d := digits[i] - '0'; d <= 9 {
			mantissa = 10*mantissa + int64(d)
			count++
		} else if digits[i] == '.' && point < 0 {
			point = count
		} else {
			break
		}
	}
	switch {
	case count == 0:
		return math.Inf(int(sign)), bytes.EqualFold(digits, []byte("inf")) || bytes.EqualFold(digits, []byte("infinity"))
	case i == len(digits) && count <= 15 && point < 0:
		return sign * float64(mantissa), true
	case i == len(digits) && count <= 15:
		return sign * float64(mantissa) / math.Pow10(count-point), true
	case i < len(digits) && Exponent(digits[i:]) != len(digits)-i:
		return 0, false
	case i < len(digits) && digits[i]|0x20 == 'd':
		digits = bytes.Clone(digits)
		digits[i] = 'e'
	}
	v, _ := strconv.ParseFloat(string(digits), 64) // the syntax is sound, so this can only overflow
	return sign * v, true
}

// Exponent returns the length of the exponent that s starts with, or 0.
func Exponent(s []byte) int {
	if len(s) < 2 || s[0]|0x20 != 'e' && s[0]|0x20 != 'd' {
		return 0
	}
	first := 1
	if s[1] == '+' || s[1] == '-' {
		first = 2
	}
	end := first
	for end < len(s) && s[end]-'0' <= 9 {
		end++
	}
	if end == first {
		return 0
	}
	return end
}

// Finite reads a token that must be a finite number.
func (r *Reporter) Finite(token []byte) (float64, error) {
	v, ok := Number(token)
	switch {
	case !ok:
		return 0, r.NotNumber(token)
	case math.IsInf(v, 0):
		return 0, r.Errorf("%s is infinite, and a coefficient must not be", Quote(token))
	}
	return v, nil
}

// NotNumber returns the error for a token that Number refused.
func (r *Reporter) NotNumber(token []byte) error {
	if _, ok := Number(bytes.Replace(token, []byte(","), []byte("."), 1)); ok {
		return r.Errorf("%s is not a number: write it with a decimal point and no comma", Quote(token))
	}
	return r.Errorf("%s is not a number", Quote(token))
}

// Count reads a token of digits alone. It saturates far above every limit.
func Count(token []byte) (n int64, ok bool) {
	for _, c := range token {
		if c-'0' > 9 {
			return 0, false
		}
		n = min(10*n+int64(c-'0'), 1e17)
	}
	return n, len(token) > 0
}

// Format returns the shortest decimal that reads back with v's exact bits.
func Format(v float64) string { return string(AppendNumber(make([]byte, 0, 32), v)) }

// AppendNumber appends what Format returns.
func AppendNumber(line []byte, v float64) []byte {
	if size := math.Abs(v); size >= 1e-4 && size < 1e15 {
		return strconv.AppendFloat(line, v, 'f', -1, 64)
	}
	return strconv.AppendFloat(line, v, 'g', -1, 64)
}
