package text

import "hash/maphash"

// Names numbers distinct names in order of arrival. Unlike a map it holds no
// pointers and makes no string for a name, which matters with millions of them.
type Names struct {
	seed  maphash.Seed
	slots []slot // open addressing, at most half full
	ends  []int  // of each name in text
	text  []byte
}

type slot struct{ hash, number uint32 } // number counts from 1; 0 is empty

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
	if 2*len(t.ends) >= len(t.slots) {
		t.grow()
	}
	s, hash := t.probe(name)
	if added = s.number == 0; added {
		t.text = append(t.text, name...)
		t.ends = append(t.ends, len(t.text))
		*s = slot{hash, uint32(len(t.ends))}
	}
	return int(s.number) - 1, added
}

func (t *Names) probe(name []byte) (*slot, uint32) {
	hash, mask := uint32(maphash.Bytes(t.seed, name)), uint32(len(t.slots)-1)
	for i := hash & mask; ; i = (i + 1) & mask {
		if s := &t.slots[i]; s.number == 0 || s.hash == hash && string(t.At(int(s.number-1))) == string(name) {
			return s, hash
		}
	}
}

func (t *Names) grow() {
	if t.slots == nil {
		t.seed = maphash.MakeSeed()
	}
	old := t.slots
	t.slots = make([]slot, max(64, 2*len(old)))
	mask := uint32(len(t.slots) - 1)
	for _, s := range old {
		if s.number != 0 {
			i := s.hash & mask
			for t.slots[i].number != 0 {
				i = (i + 1) & mask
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
