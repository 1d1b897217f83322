package main

import (
	"bytes"
	"io"
	"strings"
	"testing"
)

func TestUnreadKeepsAFileSeekable(t *testing.T) {
	for seekable, r := range map[bool]io.Reader{true: strings.NewReader("abcdef"), false: bytes.NewBufferString("abcdef")} {
		var seen bytes.Buffer
		if _, err := io.CopyN(&seen, r, 2); err != nil {
			t.Fatal(err)
		}
		r = unread(r, &seen)
		_, seeks := r.(io.Seeker)
		if all, err := io.ReadAll(r); string(all) != "abcdef" || err != nil || seeks != seekable {
			t.Errorf("read %q, %v; it seeks: %v, want %v", all, err, seeks, seekable)
		}
	}
}
