package text

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// zstdWindow is the most memory that a zstd header may ask for. It is the limit
// of the zstd command too.
const zstdWindow = 1 << 27

// Decompress undoes gzip, bzip2 or zstd, which it knows by their first bytes.
func Decompress(r io.Reader) (io.Reader, error) {
	in := bufio.NewReaderSize(r, 1<<16)
	magic, err := in.Peek(6)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	is := func(prefix string) bool { return bytes.HasPrefix(magic, []byte(prefix)) }
	switch {
	case is("\x1f\x8b"):
		return gzip.NewReader(in)
	case is("BZh") && (bytes.HasSuffix(magic, []byte("1A")) || bytes.HasSuffix(magic, []byte("\x17r"))):
		return bzip2.NewReader(in), nil
	case is("\x28\xb5\x2f\xfd"), len(magic) > 3 && magic[0]&0xf0 == 0x50 && string(magic[1:4]) == "\x2a\x4d\x18":
		return zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(zstdWindow))
	case is("\xfd7zXZ"):
		return nil, errors.New("xz is not supported; use gzip, bzip2 or zstd")
	case is("PK\x03\x04"):
		return nil, errors.New("this is a zip archive or a workbook; unpack it, or save it as CSV")
	}
	return in, nil
}

// Compress calls write with a writer that compresses as the name's extension asks.
func Compress(w io.Writer, name string, write func(io.Writer) error) error {
	var packer io.WriteCloser
	var err error
	switch strings.ToLower(filepath.Ext(name)) {
	case ".gz":
		packer = gzip.NewWriter(w)
	case ".zst":
		packer, err = zstd.NewWriter(w)
	case ".bz2":
		err = errors.New("bzip2 can be read but not written; use .gz or .zst")
	default:
		return write(w)
	}
	if err != nil {
		return err
	}
	return errors.Join(write(packer), packer.Close())
}
