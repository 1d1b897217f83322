package main

import (
	"bytes"
	"encoding/binary"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"golang.org/x/arch/arm64/arm64asm"
)

func generated(t *testing.T) map[string][]byte {
	t.Helper()
	files, err := generate()
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestCommittedFilesAreFresh(t *testing.T) {
	for name, want := range generated(t) {
		if got, err := os.ReadFile(filepath.Join("../../internal/machine/simd", name)); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s is stale: run go generate ./... (%v)", name, err)
		}
	}
}

func TestWordsEncodeTheirComments(t *testing.T) {
	assembly := generated(t)["kernels_arm64.s"]
	words := regexp.MustCompile(`WORD \$0x(\w+) // (.*)`).FindAllSubmatch(assembly, -1)
	if len(words) == 0 || len(words) != bytes.Count(assembly, []byte("WORD")) {
		t.Fatalf("only %d words have comments", len(words))
	}
	for _, word := range words {
		bits, err := strconv.ParseUint(string(word[1]), 16, 32)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := arm64asm.Decode(binary.LittleEndian.AppendUint32(nil, uint32(bits))); err != nil || got.String() != string(word[2]) {
			t.Fatalf("%s decodes as %v (%v)", word[0], got, err)
		}
	}
}

func TestAVX2KeepsItsContract(t *testing.T) {
	assembly := generated(t)["kernels_amd64.s"]
	for fault, pattern := range map[string]string{
		"legacy SSE":           `(?m)^\t[^V\s]\w* .*\b[XY]\d+\b`,
		"a fused multiply-add": `VFN?M`,
		"an AVX-512 register":  `\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`,
	} {
		if found := regexp.MustCompile(pattern).Find(assembly); found != nil {
			t.Errorf("%s: %s", fault, found)
		}
	}
	if clean, all := bytes.Count(assembly, []byte("VZEROUPPER\n\tRET")), bytes.Count(assembly, []byte("\tRET")); clean != all || all == 0 {
		t.Errorf("%d of %d returns clear the upper halves", clean, all)
	}
}
