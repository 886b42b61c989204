package rdb

import (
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
	if isValkey(version) {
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
	case version == 0 || version > newestRedisVersion && !isValkey(int(version)) || start != magicFor(int(version)):
		d.failf(int64(magicSize-len(digits)), "%w %s: known are %s to %s, and %s to %s", ErrVersion, start,
			magicFor(1), magicFor(newestRedisVersion), magicFor(valkeyVersion), magicFor(newestValkeyVersion))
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
	{0, "VCS\x01", "compressed by Valkey, with a header of 7 bytes before the LZ4 frame"},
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

// end reads the checksum after the last record, and what follows it.
func (r *Reader) end() {
	p := &r.p
	at, computed := p.offset(), p.checksum()
	var stored uint64
	if r.version >= sinceChecksum {
		stored = p.uint64()
	}
	if r.StopAtChecksum && p.err == nil {
		r.rest = p.source
	}
	if err := compareChecksums(stored, computed); err != nil {
		p.fail(at, err)
	}
	if !r.StopAtChecksum && p.err == nil {
		r.padding = p.afterEnd(stored != 0, r.isLog)
	}
	r.verified, r.ended = stored != 0 && p.err == nil, true
}

// A remainder reads what a source has not consumed.
type remainder struct {
	buffered []byte
	more     io.Reader // nil if there is no more
}

func (r *remainder) Read(p []byte) (int, error) {
	switch {
	case len(r.buffered) > 0:
		n := copy(p, r.buffered)
		r.buffered = r.buffered[n:]
		return n, nil
	case r.more == nil:
		return 0, io.EOF
	}
	return r.more.Read(p)
}

// startsLog reports whether text begins as the commands of an append-only log do, even
// if they are truncated.
func startsLog(text string) bool {
	count, isArray := strings.CutPrefix(text, "*")
	if !isArray {
		return strings.HasPrefix(text, "#TS:")
	}
	rest := strings.TrimLeft(count, "0123456789")
	return rest == "" || rest == "\r" || rest != count && strings.HasPrefix(rest, "\r\n")
}

// afterEnd reads what follows the checksum, and returns its size if it is padding.
// isLog says that the file calls itself part of an append-only log.
func (d *decoder) afterEnd(verified, isLog bool) (padding int64) {
	const (
		// A primary that sends a file of unknown size marks its end with random hex digits,
		// which redis-cli --rdb cannot remove when it writes to a pipe.
		markSize = 40
		// Dragonfly fills its last block with whatever its buffer held before.
		blockSize = 4096
	)
	end := d.offset()
	d.skipWhile(isBlank) // a crash can leave zeros before a log's commands
	at, rest := d.offset(), string(d.peek(blockSize+1))
	fillsBlock := at+int64(len(rest)) <= end+blockSize && (at+int64(len(rest)))%blockSize == 0
	isFile := strings.HasPrefix(rest, redisMagic+"0") || strings.HasPrefix(rest, valkeyMagic+"0")
	switch {
	case rest == "":
	case at == end && len(rest) == markSize && strings.Trim(rest, "0123456789abcdef") == "":
		return 0
	case startsLog(rest) || !fillsBlock && strings.Contains(rest, "\r\n$"):
		d.failf(at, "%w: commands follow the snapshot, so it is an append-only log", ErrNotRDB)
	case isFile:
		d.failf(at, "bytes follow the end of the file, and are a second RDB file")
	case isLog: // they may be damaged commands
	case verified || fillsBlock:
		d.skipWhile(func(byte) bool { return true })
	default: // without a checksum, a damaged byte can look like the end, and keys follow it
		d.skipWhile(func(b byte) bool { return isBlank(b) || ' ' <= b && b < opNoEvict })
	}
	if len(d.peek(1)) > 0 {
		d.failf(at, "bytes follow the end of the file: %.16q", rest)
	}
	return d.offset() - end
}

func isBlank(b byte) bool { return b == 0 || b == ' ' || '\t' <= b && b <= '\r' }

// skipWhile consumes bytes for as long as they pass a test.
func (d *decoder) skipWhile(passes func(byte) bool) {
	for next := d.peek(1); len(next) > 0 && passes(next[0]); next = d.peek(1) {
		d.pos++
	}
}
