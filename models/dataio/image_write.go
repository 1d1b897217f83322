package dataio

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"io"
	"math"
)

// WritePNG writes the picture with its own depth and alpha. Pixels are clamped to
// [0, 1].
func (p *Picture) WritePNG(w io.Writer) error {
	m, err := p.render(p.Deep)
	if err != nil {
		return err
	}
	return png.Encode(w, m)
}

// WriteJPEG writes the picture with 8 bits a sample, at quality 95. It refuses one
// with alpha, which JPEG cannot hold.
func (p *Picture) WriteJPEG(w io.Writer) error {
	if p.Alpha != nil {
		return errors.New("dataio: JPEG cannot keep the image's transparency; write PNG")
	}
	m, err := p.render(false)
	if err != nil {
		return err
	}
	return jpeg.Encode(w, m, &jpeg.Options{Quality: 95})
}

func (p *Picture) render(deep bool) (image.Image, error) {
	width, pixels := p.Image.Width, p.Image.Pixels
	n := width * p.Image.Height
	grey := len(pixels) == n
	if width < 1 || n < 1 || !grey && len(pixels) != 3*n || p.Alpha != nil && len(p.Alpha) != n {
		return nil, fmt.Errorf("dataio: %d values and %d of alpha are no picture of %d×%d pixels", len(pixels), len(p.Alpha), width, p.Image.Height)
	}
	bounds := image.Rect(0, 0, width, p.Image.Height)
	var m draw.Image
	switch {
	case grey && p.Alpha == nil && deep:
		m = image.NewGray16(bounds)
	case grey && p.Alpha == nil:
		m = image.NewGray(bounds)
	case deep:
		m = image.NewNRGBA64(bounds)
	default:
		m = image.NewNRGBA(bounds)
	}
	white := float64(0xff)
	if deep {
		white = opaque
	}
	for i := range n {
		sample := func(channel int) uint16 {
			return uint16(math.Round(white * min(max(pixels[(channel*n+i)%len(pixels)], 0), 1)))
		}
		c := color.NRGBA64{R: sample(0), G: sample(1), B: sample(2), A: opaque}
		if p.Alpha != nil {
			c.A = p.Alpha[i]
		}
		if deep {
			m.Set(i%width, i/width, c)
		} else {
			m.Set(i%width, i/width, color.NRGBA{R: uint8(c.R), G: uint8(c.G), B: uint8(c.B), A: uint8(c.A >> 8)})
		}
	}
	return m, nil
}
