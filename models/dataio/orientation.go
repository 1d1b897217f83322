package dataio

import (
	"bytes"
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

// exifOrientation finds the tag in the start of a JPEG. Without one it gives 1.
func exifOrientation(header []byte) orientation {
	const tag, entryBytes = 0x0112, 12
	_, tiff, _ := bytes.Cut(header, []byte("Exif\x00\x00"))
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
