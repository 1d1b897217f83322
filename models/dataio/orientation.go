package dataio

import (
	"encoding/binary"
	"image"
)

// orientation is EXIF's tag of that name, from 1 (upright) to 8. Cameras store
// pixels as the sensor saw them, so output without the tag must be turned.
type orientation uint16

func (o orientation) size(stored image.Point) (width, height int) {
	if o > 4 {
		return stored.Y, stored.X
	}
	return stored.X, stored.Y
}

// index returns the place in the upright image of a stored pixel.
func (o orientation) index(x, y int, stored image.Point) int {
	width, height := o.size(stored)
	if o > 4 {
		x, y = y, x
	}
	if o%4 >= 2 {
		x = width - 1 - x
	}
	if o%4 == 3 || o%4 == 0 {
		y = height - 1 - y
	}
	return y*width + x
}

// exifMark comes before the EXIF data of a JPEG, and of some PNGs.
const exifMark = "Exif\x00\x00"

// exifChunk watches a PNG go by, and keeps the start of its eXIf chunk, which may follow the pixels.
type exifChunk struct {
	data   []byte
	header []byte // of the current chunk: its length and type
	left   int64  // in the current chunk, with its checksum
	wanted bool
}

func newExifChunk() *exifChunk { return &exifChunk{left: int64(len("\x89PNG\r\n\x1a\n"))} }

func (c *exifChunk) Write(p []byte) (int, error) {
	const headerBytes, checksumBytes, enough = 8, 4, 1 << 16
	for rest := p; len(rest) > 0; {
		n := int(min(c.left, int64(len(rest))))
		if c.left -= int64(n); c.wanted && len(c.data) < enough {
			c.data = append(c.data, rest[:n]...)
		}
		if rest = rest[n:]; n > 0 {
			continue
		}
		if c.header, rest = append(c.header, rest[0]), rest[1:]; len(c.header) == headerBytes {
			c.left, c.wanted = int64(binary.BigEndian.Uint32(c.header))+checksumBytes, string(c.header[4:]) == "eXIf"
			c.header = c.header[:0]
		}
	}
	return len(p), nil
}

// exifOrientation finds the tag in EXIF data. Without one it gives 1.
func exifOrientation(tiff []byte) orientation {
	const tag, entryBytes = 0x0112, 12
	if len(tiff) < 8 {
		return 1
	}
	var order binary.ByteOrder = binary.BigEndian
	if tiff[0] == 'I' {
		order = binary.LittleEndian
	}
	directory := tiff[min(uint64(order.Uint32(tiff[4:])), uint64(len(tiff)-2)):]
	entries := directory[2:]
	for left := order.Uint16(directory); left > 0 && len(entries) >= entryBytes; left, entries = left-1, entries[entryBytes:] {
		if value := order.Uint16(entries[8:]); order.Uint16(entries) == tag && 1 <= value && value <= 8 {
			return orientation(value)
		}
	}
	return 1
}
