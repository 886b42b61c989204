// Package compress reads and writes files that are compressed with gzip, zstd or lz4. Only
// the tool imports it, so a program that uses package rdb or db links none of these.
package compress

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

type format struct {
	name       string
	extensions []string
	magics     []string
	reader     func(io.Reader) (io.Reader, error)
}

// valkeyEnvelope comes before the LZ4 frame in a file that Valkey has compressed: "VCS",
// the envelope's version, the codec, a zero, and the kind of contents.
const valkeyEnvelope = "VCS\x01\x01\x00\x01"

// maxWindow limits the memory that a zstd header can ask for. It is the limit of zstd(1).
const maxWindow = 128 << 20

var formats = []format{
	{
		"gzip", []string{".gz", ".gzip"}, []string{"\x1f\x8b"},
		func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) },
	},
	{
		"zstd", []string{".zst", ".zstd"}, []string{"\x28\xb5\x2f\xfd", "\x50\x2a\x4d\x18"}, // pzstd writes the second
		func(r io.Reader) (io.Reader, error) {
			// This starts no goroutine, so the reader need not be closed.
			return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
		},
	},
	{
		"lz4", []string{".lz4"}, []string{"\x04\x22\x4d\x18", valkeyEnvelope},
		func(r io.Reader) (io.Reader, error) { return lz4.NewReader(r), nil },
	},
}

// refused are the extensions of formats that are not written.
var refused = []string{".bz2", ".xz", ".zip", ".7z", ".br", ".tgz", ".lzma"}

// NewReader returns the uncompressed bytes of src, whose first bytes tell its format. If it
// is not compressed, they are its own bytes. After an error, each read repeats it.
func NewReader(src io.Reader) (io.Reader, error) {
	file := bufio.NewReader(&reader{src: src})
	peeked, _ := file.Peek(len(valkeyEnvelope))
	start := string(peeked)
	for _, f := range formats {
		if !slices.ContainsFunc(f.magics, func(magic string) bool { return strings.HasPrefix(start, magic) }) {
			continue
		}
		if start == valkeyEnvelope {
			file.Discard(len(valkeyEnvelope))
		}
		plain, err := f.reader(file)
		if err != nil {
			return nil, fmt.Errorf("%s header: %w", f.name, err)
		}
		return &reader{src: plain, format: f.name}, nil
	}
	return file, nil
}

// A reader keeps its first error, and names the format in it.
type reader struct {
	src    io.Reader
	format string // empty if src is not a decompressor
	err    error
}

func (r *reader) Read(p []byte) (n int, err error) {
	if r.err == nil {
		n, r.err = r.src.Read(p)
	}
	if r.format != "" && r.err != nil && r.err != io.EOF && !strings.HasPrefix(r.err.Error(), r.format) {
		r.err = fmt.Errorf("%s: %w", r.format, r.err)
	}
	return n, r.err
}

// A Fill writes the contents of a file.
type Fill = func(io.Writer) error

// ForName returns a function that makes a Fill compress as the file's extension says. If
// the name is not that of a compressed file, it leaves the Fill as it is. A format that
// cannot be written is an error.
func ForName(name string) (func(Fill) Fill, error) {
	extension := strings.ToLower(filepath.Ext(name))
	if slices.Contains(refused, extension) {
		return nil, fmt.Errorf("%s: %s files cannot be written: use .gz, .zst or .lz4", name, extension)
	}
	for _, f := range formats {
		if slices.Contains(f.extensions, extension) {
			return f.compressing, nil
		}
	}
	return func(fill Fill) Fill { return fill }, nil
}

// newWriter is not in the table of formats, so that the playground, which only reads, links no compressor.
func (f format) newWriter(w io.Writer) (io.WriteCloser, error) {
	switch f.name {
	case "zstd":
		return zstd.NewWriter(w)
	case "lz4":
		return lz4.NewWriter(w), nil
	}
	return gzip.NewWriter(w), nil
}

func (f format) compressing(fill Fill) Fill {
	return func(file io.Writer) error {
		w, err := f.newWriter(file)
		if err != nil {
			return err
		}
		return cmp.Or(fill(w), w.Close())
	}
}

// PlainName returns a file's name without the extension of a compressed file.
func PlainName(name string) string {
	extension := strings.ToLower(filepath.Ext(name))
	if slices.Contains(refused, extension) || slices.ContainsFunc(formats, func(f format) bool { return slices.Contains(f.extensions, extension) }) {
		return strings.TrimSuffix(name, filepath.Ext(name))
	}
	return name
}
