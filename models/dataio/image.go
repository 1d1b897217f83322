package dataio

import (
	"bytes"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"slices"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/files/text"
	"github.com/saddle/saddle/models"
)

// Picture is an image with what it takes to save it as it came.
type Picture struct {
	// Image has one channel for grey and three for colour, with pixels in [0, 1].
	Image models.Image
	// Alpha holds each pixel's opacity, row by row, and is nil if all are opaque.
	Alpha []uint16
	// Deep says that samples have 16 bits, and not 8.
	Deep bool
}

// headerLimit bounds the metadata that may come before an image's size.
const headerLimit = 1 << 26

// ReadPicture reads a PNG or JPEG. It is turned upright as its EXIF data say.
func ReadPicture(r io.Reader, options *input.Options) (*Picture, error) {
	report := text.NewReporter(options)
	plain, err := text.Decompress(r)
	if err != nil {
		return nil, report.Failed(err)
	}
	var header bytes.Buffer
	config, format, err := image.DecodeConfig(io.TeeReader(io.LimitReader(plain, headerLimit), &header))
	decode, known := map[string]func(io.Reader) (image.Image, error){"png": png.Decode, "jpeg": jpeg.Decode}[format]
	switch {
	case !known:
		return nil, report.Errorf("this is not a PNG or JPEG image")
	case err != nil:
		return nil, report.Failed(err)
	case config.Width == 0 || config.Height == 0:
		return nil, report.Errorf("the image has no pixels")
	}
	if err := report.CheckPixels(config.Width, config.Height); err != nil {
		return nil, err
	}
	perPixel := int64(3*8 + 8 + 2) // the channels, the decoder's own copy, and alpha
	if config.ColorModel == color.GrayModel || config.ColorModel == color.Gray16Model {
		perPixel = 8 + 2
	}
	if err := report.Reserve(perPixel * int64(config.Width) * int64(config.Height)); err != nil {
		return nil, err
	}
	content, chunks := io.MultiReader(bytes.NewReader(header.Bytes()), plain), newExifChunk()
	if format == "png" {
		content = io.TeeReader(content, chunks)
	}
	decoded, err := decode(content)
	if err != nil {
		return nil, report.Failed(err)
	}
	if format == "jpeg" {
		_, tiff, _ := bytes.Cut(header.Bytes(), []byte(exifMark))
		return newPicture(decoded, isGrey(decoded), exifOrientation(tiff)), nil
	}
	const colourType, hasColour = 25, 2 // grey with alpha is decoded as colour
	return newPicture(decoded, header.Bytes()[colourType]&hasColour == 0 || isGrey(decoded), exifOrientation(bytes.TrimPrefix(chunks.data, []byte(exifMark)))), nil
}

func isGrey(m image.Image) bool {
	if palette, ok := m.ColorModel().(color.Palette); ok {
		return !slices.ContainsFunc(palette, func(c color.Color) bool {
			r, g, b, _ := c.RGBA()
			return r != g || g != b
		})
	}
	return m.ColorModel() == color.GrayModel
}

const opaque = 0xffff

func newPicture(m image.Image, grey bool, turn orientation) *Picture {
	size, channels := m.Bounds().Size(), 3
	if grey {
		channels = 1
	}
	n := size.X * size.Y
	p := &Picture{Image: models.Image{Pixels: make([]float64, channels*n)}}
	p.Image.Width, p.Image.Height = turn.size(size)
	switch m.(type) {
	case *image.Gray16, *image.RGBA64, *image.NRGBA64:
		p.Deep = true
	}
	for y := range size.Y {
		for x := range size.X {
			c, i := straight(m.At(x, y)), turn.index(x, y, size)
			samples := [...]uint16{c.R, c.G, c.B}
			for k, sample := range samples[:channels] {
				p.Image.Pixels[k*n+i] = float64(sample) / opaque
			}
			if c.A != opaque && p.Alpha == nil {
				p.Alpha = slices.Repeat([]uint16{opaque}, n)
			}
			if p.Alpha != nil {
				p.Alpha[i] = c.A
			}
		}
	}
	return p
}

// straight returns c without multiplying by alpha, which would lose the colour of
// faint pixels.
func straight(c color.Color) color.NRGBA64 {
	const widen = opaque / 0xff
	switch c := c.(type) {
	case color.NRGBA:
		return color.NRGBA64{R: widen * uint16(c.R), G: widen * uint16(c.G), B: widen * uint16(c.B), A: widen * uint16(c.A)}
	case color.NRGBA64:
		return c
	}
	r, g, b, a := c.RGBA() // every other kind that the decoders give is opaque
	return color.NRGBA64{R: uint16(r), G: uint16(g), B: uint16(b), A: uint16(a)}
}
