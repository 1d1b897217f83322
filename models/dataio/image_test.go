package dataio_test

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"io"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/saddle/saddle/internal/testkit/texttest"
	"github.com/saddle/saddle/models/dataio"
)

// pngs returns a small PNG of each kind, with its number of channels.
func pngs(tb testing.TB) (files [][]byte, channels []int) {
	tb.Helper()
	bounds := image.Rect(0, 0, 3, 2)
	for _, m := range []draw.Image{
		image.NewGray(bounds), image.NewGray16(bounds), image.NewPaletted(bounds, color.Palette{color.Black, color.White}),
		image.NewNRGBA(bounds), image.NewNRGBA64(bounds), image.NewPaletted(bounds, color.Palette{color.NRGBA{9, 200, 7, 30}, color.White}),
	} {
		for k := range uint16(6) {
			m.Set(int(k%3), int(k/3), color.NRGBA64{R: 12345 * k, G: 60000, B: 777 * k, A: 13107 * k})
		}
		var file bytes.Buffer
		if err := png.Encode(&file, m); err != nil {
			tb.Fatal(err)
		}
		files = append(files, file.Bytes())
	}
	return files, []int{1, 1, 1, 3, 3, 3}
}

func TestPNGKeepsDepthAndAlpha(t *testing.T) {
	files, channels := pngs(t)
	for k, file := range files {
		p, err := dataio.ReadPicture(bytes.NewReader(file), nil)
		var out bytes.Buffer
		if err != nil || len(p.Image.Pixels) != 6*channels[k] || p.Deep != (k%3 == 1) || p.WritePNG(&out) != nil {
			t.Fatalf("kind %d: %+v, %v", k, p, err)
		}
		want, _ := png.Decode(bytes.NewReader(file))
		got, _ := png.Decode(&out)
		for i := range 6 {
			if a, b := got.At(i%3, i/3), want.At(i%3, i/3); a != b && color.RGBA64Model.Convert(a) != color.RGBA64Model.Convert(b) {
				t.Errorf("kind %d, pixel %d: got %v, want %v", k, i, a, b)
			}
		}
		if refused := p.WriteJPEG(io.Discard) != nil; refused != (channels[k] == 3) {
			t.Errorf("kind %d: JPEG refused: %v", k, refused)
		}
	}
}

// photo is a JPEG of 24×16 pixels that is white in its first 8×8, with an EXIF tag.
func photo(tb testing.TB, orientation byte) []byte {
	tb.Helper()
	m := image.NewGray(image.Rect(0, 0, 24, 16))
	draw.Draw(m, image.Rect(0, 0, 8, 8), image.White, image.Point{}, draw.Src)
	var file bytes.Buffer
	if err := jpeg.Encode(&file, m, nil); err != nil {
		tb.Fatal(err)
	}
	exif := "\xff\xe1\x00\x22Exif\x00\x00MM\x00\x2a\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00"
	return slices.Concat(file.Bytes()[:2], []byte(exif), []byte{orientation, 0, 0, 0, 0, 0, 0}, file.Bytes()[2:])
}

func TestPhotosAreTurnedUpright(t *testing.T) {
	const topLeft, topRight, bottomLeft, bottomRight = 0, 1, 2, 3
	for k, want := range []int{topLeft, topRight, bottomRight, bottomLeft, topLeft, topRight, bottomRight, bottomLeft} {
		p, err := dataio.ReadPicture(bytes.NewReader(photo(t, byte(k+1))), nil)
		if err != nil {
			t.Fatal(err)
		}
		w, pixels := p.Image.Width, p.Image.Pixels
		if corners := []float64{pixels[0], pixels[w-1], pixels[len(pixels)-w], pixels[len(pixels)-1]}; floats.MaxIdx(corners) != want || w != []int{24, 16}[k/4] {
			t.Errorf("orientation %d: the width is %d and the corners %v", k+1, w, corners)
		}
	}
}

func TestBadImagesAreRefused(t *testing.T) {
	files, _ := pngs(t)
	huge := slices.Clone(files[0])
	binary.BigEndian.PutUint32(huge[16:], 60_000)
	binary.BigEndian.PutUint32(huge[20:], 60_000)
	binary.BigEndian.PutUint32(huge[29:], crc32.ChecksumIEEE(huge[12:29]))
	for want, file := range map[string][]byte{"60000×60000 pixels are over": huge, "not a PNG or JPEG": []byte("GIF89a"), "cut short": files[0][:20]} {
		_, err := dataio.ReadPicture(bytes.NewReader(file), nil)
		texttest.Refusal(t, err, want)
	}
}

func FuzzPicture(f *testing.F) {
	files, _ := pngs(f)
	for _, file := range append(files, photo(f, 6)) {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		if p, err := dataio.ReadPicture(bytes.NewReader(file), texttest.Small); err != nil {
			texttest.Refusal(t, err, "")
		} else if err := p.WritePNG(io.Discard); err != nil {
			t.Error(err)
		}
	})
}
