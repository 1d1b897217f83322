package text

import (
	"hash/maphash"
	"math/bits"
	"math/rand/v2"

	"github.com/saddle/saddle/internal/machine/pages"
)

// Names numbers distinct names in order of arrival. Unlike a map it holds no
// pointers and makes no string for a name, which matters with millions of them.
type Names struct {
	seed  maphash.Seed
	odd   uint64 // the multiplier that spreads keys
	slots []slot // open addressing, at most three quarters full
	ends  []int  // of each name in text
	text  []byte
}

// A name of up to eight bytes is its own key, so finding it takes one cache miss.
// The key of a longer one is its hash.
type slot struct {
	key            uint64
	length, number uint32 // number counts from 1; 0 is empty
}

const keyBytes = 8

// Len returns the number of names.
func (t *Names) Len() int { return len(t.ends) }

// At returns name i, which must not be changed.
func (t *Names) At(i int) []byte {
	if i == 0 {
		return t.text[:t.ends[0]]
	}
	return t.text[t.ends[i-1]:t.ends[i]]
}

// Find returns the name's number, or −1.
func (t *Names) Find(name []byte) int {
	if t.slots == nil {
		return -1
	}
	s, _ := t.probe(name)
	return int(s.number) - 1
}

// Add returns the name's number, and whether it is new.
func (t *Names) Add(name []byte) (number int, added bool) {
	if 4*len(t.ends) >= 3*len(t.slots) {
		t.grow()
	}
	s, key := t.probe(name)
	if added = s.number == 0; added {
		t.text = pages.Append(t.text, name...)
		t.ends = pages.Append(t.ends, len(t.text))
		*s = slot{key, uint32(len(name)), uint32(len(t.ends))}
	}
	return int(s.number) - 1, added
}

func (t *Names) probe(name []byte) (s *slot, key uint64) {
	short := len(name) <= keyBytes
	if short {
		for _, c := range name {
			key = key<<8 | uint64(c)
		}
	} else {
		key = maphash.Bytes(t.seed, name)
	}
	for i := t.home(key); ; i = (i + 1) & (len(t.slots) - 1) {
		s := &t.slots[i]
		if s.number == 0 || s.key == key && int(s.length) == len(name) && (short || string(t.At(int(s.number-1))) == string(name)) {
			return s, key
		}
	}
}

// home takes the top bits of the hash, so that growing fills the new table in order.
func (t *Names) home(key uint64) int {
	hi, lo := bits.Mul64(key, t.odd)
	home, _ := bits.Mul64((hi^lo)*t.odd, uint64(len(t.slots)))
	return int(home)
}

func (t *Names) grow() {
	if t.slots == nil {
		t.seed, t.odd = maphash.MakeSeed(), rand.Uint64()|1
	}
	old := t.slots
	t.slots = pages.Make[slot](max(64, 2*len(old)))
	for _, s := range old {
		if s.number != 0 {
			i := t.home(s.key)
			for t.slots[i].number != 0 {
				i = (i + 1) & (len(t.slots) - 1)
			}
			t.slots[i] = s
		}
	}
}

// Strings returns all the names, which share one allocation.
func (t *Names) Strings() []string {
	all, start := string(t.text), 0
	names := make([]string, len(t.ends))
	for i, end := range t.ends {
		names[i], start = all[start:end], end
	}
	return names
}
