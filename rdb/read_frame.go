package rdb

import (
	"bytes"
	"fmt"
	"io"
	"strconv"
	"strings"
)

const (
	redisMagic  = "REDIS"
	valkeyMagic = "VALKEY"
)

func magicFor(version int) string {
	if version == valkeyVersion {
		return fmt.Sprintf("%s%03d", valkeyMagic, version)
	}
	return fmt.Sprintf("%s%04d", redisMagic, version)
}

// magic reads the start of a file, and returns its version.
func (d *decoder) magic() int {
	start := string(d.peek(magicSize))
	digits, known := strings.CutPrefix(start, redisMagic)
	if !known {
		digits, known = strings.CutPrefix(start, valkeyMagic)
	}
	version, err := strconv.ParseUint(digits, 10, 16)
	switch {
	case start == "":
		d.failf(0, "%w: it is empty", ErrNotRDB)
	case len(start) < magicSize && (known || strings.HasPrefix(redisMagic, start) || strings.HasPrefix(valkeyMagic, start)):
		d.failf(int64(len(start)), "%w in the header", io.ErrUnexpectedEOF)
	case !known || err != nil:
		d.failf(0, "%w: %s", ErrNotRDB, identify(string(d.peek(512))))
	case version == 0 || version > newestRedisVersion && version != valkeyVersion || start != magicFor(int(version)):
		d.failf(int64(magicSize-len(digits)), "%w %s: known are %s to %s and %s", ErrVersion, start, magicFor(1), magicFor(newestRedisVersion), magicFor(valkeyVersion))
	}
	d.take(magicSize)
	return int(version)
}

// otherFormats lists the files that people mistake for an RDB file, and how each
// begins.
var otherFormats = []struct {
	offset      int
	start, name string
}{
	{0, "\x1f\x8b", "compressed with gzip"},
	{0, "\x28\xb5\x2f\xfd", "compressed with zstd"},
	{0, "\xfd7zXZ", "compressed with xz"},
	{0, "\x04\x22\x4d\x18", "compressed with lz4"},
	{0, "BZh", "compressed with bzip2"},
	{0, "PK\x03\x04", "a zip archive"},
	{257, "ustar", "a tar archive"},
	{0, "*", "an append-only log, or other commands in RESP"},
	{0, "#TS:", "an append-only log"},
	{0, "file ", "the manifest of an append-only log, whose base.rdb is an RDB file"},
	{0, "\xff\xfe", "UTF-16 text, such as PowerShell's > makes of any file"},
	{0, "\xef\xbb\xbf", "text with a byte-order mark"},
	{0, "UkVESVM", "an RDB file in base64"},
	{0, "version https://git-lfs", "a Git LFS pointer"},
}

func identify(start string) string {
	for _, other := range otherFormats {
		if strings.HasPrefix(start[min(other.offset, len(start)):], other.start) {
			return "it is " + other.name
		}
	}
	if checkFooter([]byte(start)) == nil && !strings.HasSuffix(start, string(zeros[:8])) {
		return "it is a DUMP payload"
	}
	return fmt.Sprintf("it begins with %.16q", start)
}

// verify reads the checksum after the last record, and reports whether there is one.
func (d *decoder) verify(version int) bool {
	if version < sinceChecksum {
		return false
	}
	at, computed := d.offset(), d.checksum()
	stored := d.uint64()
	if err := compareChecksums(stored, computed); err != nil {
		d.fail(at, err)
	}
	return stored != 0
}

// startsLog reports whether text begins as the commands of an append-only log do, even
// if they are truncated, or if a crash left zeros before them.
func startsLog(text string) bool {
	text = strings.TrimLeft(text, "\x00\r\n")
	count, isArray := strings.CutPrefix(text, "*")
	if !isArray {
		return strings.HasPrefix(text, "#TS:")
	}
	rest := strings.TrimLeft(count, "0123456789")
	return rest == "" || rest == "\r" || rest != count && strings.HasPrefix(rest, "\r\n")
}

// afterEnd reads what follows the checksum, and returns its size if it is padding.
// isLog says that the file calls itself part of an append-only log.
func (d *decoder) afterEnd(isLog bool) (padding int64) {
	const (
		// A primary that sends a file of unknown size marks its end with random hex digits,
		// which redis-cli --rdb cannot remove when it writes to a pipe.
		markSize = 40
		// Dragonfly fills its last block with whatever its buffer held before.
		blockSize = 4096
	)
	at, rest := d.offset(), string(d.peek(blockSize+1))
	fillsBlock := len(rest) <= blockSize && (at+int64(len(rest)))%blockSize == 0 && !isLog && !strings.HasPrefix(rest, redisMagic)
	switch {
	case rest == "" || len(rest) == markSize && strings.Trim(rest, "0123456789abcdef") == "":
	case startsLog(rest) || rest[0] == '*' && !fillsBlock:
		d.failf(at, "%w: commands follow the snapshot, so it is an append-only log", ErrNotRDB)
	case fillsBlock:
		return int64(len(rest))
	case d.onlyZerosFollow():
		return d.offset() - at
	default:
		d.failf(at, "bytes follow the end of the file: %.16q", rest)
	}
	return 0
}

// onlyZerosFollow consumes zeros, and reports whether they continue to the end of
// the input.
func (d *decoder) onlyZerosFollow() bool {
	for next := d.peek(windowSize); len(next) > 0; next = d.peek(windowSize) {
		if len(bytes.TrimLeft(next, "\x00")) > 0 {
			return false
		}
		d.take(uint64(len(next)))
	}
	return true
}
