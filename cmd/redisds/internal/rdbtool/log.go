package rdbtool

// This file reads the files of an append-only log. replay.go runs their commands.
//
// Up to Redis 6.2 the log is one file: commands in RESP, which may follow an RDB
// file, the preamble. Since 7.0 it is a directory. A manifest there names a base
// file, in RDB or RESP, and the files of commands that came after the base.

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/redisds/redisds/internal/algo/crc64"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/rdb"
	"github.com/redisds/redisds/sds"
)

func isCommands(start string) bool {
	return strings.HasPrefix(start, "*") || strings.HasPrefix(start, "#TS:")
}

func startsWithCommands(data []byte) bool {
	return isCommands(string(data[:min(len(data), len("#TS:"))]))
}

func isRDB(start string) bool {
	return strings.HasPrefix(start, "REDIS") || strings.HasPrefix(start, "VALKEY")
}

// A server marks an RDB file that starts a log by setting one of two aux fields to the
// integer 1: the first if the log is one file, and the second if it is a directory.
const (
	preambleMark = "\xfa\x0caof-preamble\xc0\x01"
	baseMark     = "\xfa\x08aof-base\xc0\x01"
)

func isPreamble(start string) bool {
	return isRDB(start) && (strings.Contains(start, preambleMark) || strings.Contains(start, baseMark))
}

// isBase reports whether an RDB file is the base of a directory, as its server wrote it.
// A converted file has the mark of its input, but is in no log.
func isBase(start string) bool {
	return strings.Contains(start, baseMark) && !strings.Contains(start, convertedBy)
}

func isManifest(start string) bool {
	for line := range strings.Lines(start) {
		if !strings.HasPrefix(line, "#") {
			words := strings.Fields(line)
			return slices.Contains(words, "file") && slices.Contains(words, "seq") && !isCommands(line) && !isRDB(line)
		}
	}
	return false
}

// replayIfLog replays a file that starts with a preamble. If no commands follow, it is
// read as an RDB file.
func replayIfLog(src Source, file io.Reader, isBase bool) (snapshot, error) {
	alone := func(file io.Reader) (snapshot, error) {
		if isBase && !src.PartOfLog { // a known part has been dealt with
			return snapshot{Reader: file}, src.readAlone()
		}
		return snapshot{Reader: file}, nil
	}
	if src.Again != nil && endsWithChecksum(src.Again()) {
		return alone(file)
	}
	data, err := io.ReadAll(file)
	if src.salvages(err) {
		src.note("damage: %v, after %d bytes; whatever came after them is lost", err, len(data))
	} else if err != nil {
		return snapshot{}, err
	}
	size, err := preambleSize(data)
	hasEnd := err == nil || src.Salvage && errors.Is(err, rdb.ErrChecksum)
	if !hasEnd || !startsWithCommands(data[size:]) {
		return alone(bytes.NewReader(data)) // the caller finds any damage as it reads
	}
	return replayFile(src, bytes.NewReader(data))
}

// endsWithChecksum reports whether the last 8 bytes of a file are the CRC-64 of
// the others. That is much quicker than parsing the file to find its end.
func endsWithChecksum(src io.Reader) bool {
	file, _, err := unzip(src)
	var crc uint64
	for err == nil {
		var p []byte
		p, err = file.Peek(file.Size())
		if len(p) < 8 {
			break
		}
		body := len(p) - 8
		crc = crc64.Update(crc, p[:body])
		if err == io.EOF {
			return crc == binary.LittleEndian.Uint64(p[body:])
		}
		file.Discard(body)
	}
	return false
}

// preambleSize returns the size of the RDB file that data begins with. If the
// checksum is wrong, it returns both the size and the error.
func preambleSize(data []byte) (int, error) {
	r, err := rdb.NewReader(bytes.NewReader(data))
	for err == nil {
		r.Borrow = true
		_, err = r.Next()
	}
	var end *rdb.Error
	switch {
	case err == io.EOF:
		return len(data), nil
	case errors.Is(err, rdb.ErrNotRDB) && errors.As(err, &end) && end.Offset > 0:
		return int(end.Offset), nil // the Reader has found the commands
	case errors.Is(err, rdb.ErrChecksum) && errors.As(err, &end):
		return min(int(end.Offset)+checksumSize, len(data)), err
	}
	return 0, err
}

// replayFile replays a log that is one file.
func replayFile(src Source, file io.Reader) (snapshot, error) {
	r, err := newReplay(src)
	if err == nil {
		err = r.file(file, true)
	}
	if err != nil && err != errSalvaged {
		return snapshot{}, err
	}
	return r.snapshot()
}

func replayManifest(src Source, manifest io.Reader) (snapshot, error) {
	names, err := parseManifest(manifest)
	if err != nil {
		return snapshot{}, err
	}
	if src.Sibling == nil {
		return snapshot{}, errors.New("it is the manifest of an append-only log: give its path, so that the log's files can be found")
	}
	r, err := newReplay(src)
	for i := 0; i < len(names) && err == nil; i++ {
		err = r.sibling(names[i], i == len(names)-1)
		if err == errSalvaged && i < len(names)-1 {
			src.note("the log's later files were not read, from %s on", display(names[i+1]))
		}
	}
	if err != nil && err != errSalvaged {
		return snapshot{}, err
	}
	return r.snapshot()
}

// LogFiles returns the names of the files that a manifest lists. For any other
// input it returns nil.
func LogFiles(src io.Reader) (names []string) {
	if file, start, err := unzip(src); err == nil && isManifest(start) {
		names, _ = parseManifest(file) // the command that reads it reports the error
	}
	return names
}

// parseManifest returns the names of a log's files, in replay order. A line looks
// like this: file appendonly.aof.1.base.rdb seq 1 type b
func parseManifest(manifest io.Reader) ([]string, error) {
	var base, later []string
	lines := bufio.NewScanner(manifest)
	number := 1
	for ; lines.Scan(); number++ {
		if line := lines.Text(); strings.TrimSpace(line) == "" || line[0] == '#' {
			continue
		}
		words, err := sds.SplitArgs(lines.Bytes())
		fields := map[string]string{}
		for i := 0; i+1 < len(words); i += 2 {
			fields[strings.ToLower(string(words[i]))] = string(words[i+1])
		}
		name, kind := fields["file"], fields["type"]
		switch {
		case err != nil || name == "" || kind != "b" && kind != "i" && kind != "h":
			return nil, fmt.Errorf("line %d: it is not of the form: file NAME seq N type b|i|h", number)
		case len(fields) < len(words)/2:
			return nil, fmt.Errorf("line %d: a field occurs twice, as if two lines had no line feed between them", number)
		case strings.ContainsAny(name, `/\`):
			return nil, fmt.Errorf("line %d: %.200q is a path, but a server accepts only a file name", number, name)
		case kind == "b" && base != nil:
			return nil, fmt.Errorf("line %d: there is a second base file", number)
		case kind == "b":
			base = []string{name}
		case kind == "i": // h is for history: a file that waits to be deleted
			later = append(later, name)
		}
	}
	if lines.Err() == bufio.ErrTooLong {
		return nil, fmt.Errorf("line %d: it is longer than the limit of %d bytes", number, bufio.MaxScanTokenSize)
	}
	return append(base, later...), lines.Err()
}

// errSalvaged ends a replay at damage, under Source.Salvage.
var errSalvaged = errors.New("salvaged")

func (r *replay) sibling(name string, isLast bool) error {
	file, err := r.src.Sibling(name)
	if err != nil {
		return err
	}
	defer file.Close()
	r.where = display(name) + ": "
	err = r.file(file, isLast)
	if err != nil && err != errSalvaged {
		return fmt.Errorf("%s: %w", display(name), plainError{err})
	}
	return err
}

// A plainError is an error whose message has no "rdb: " prefix.
type plainError struct{ error }

func (e plainError) Error() string { return Message(e.error) }

func (e plainError) Unwrap() error { return e.error }

// file replays one file. As on a server, only the last file may be truncated.
func (r *replay) file(src io.Reader, isLast bool) error {
	file, start, err := unzip(src)
	if err != nil {
		return err
	}
	commands := &commandReader{file: file}
	if isRDB(start) {
		data, err := io.ReadAll(file)
		if err != nil {
			return err
		}
		size, err := preambleSize(data)
		if r.src.salvages(err) {
			err = r.salvageBase(data, size, err)
		} else if err == nil {
			err = r.base(bytes.NewReader(data[:size]))
		}
		if err != nil {
			return err
		}
		commands = &commandReader{file: bufio.NewReader(bytes.NewReader(data[size:])), offset: int64(size)}
	}
	return r.commands(commands, isLast)
}

// salvageBase loads the undamaged part of an RDB file, given the results of
// preambleSize. It returns nil if only the checksum is wrong: no key is then
// missing, so the log's commands can follow.
func (r *replay) salvageBase(data []byte, size int, damage error) error {
	if errors.Is(damage, rdb.ErrChecksum) && (size == len(data) || startsWithCommands(data[size:])) {
		unchecked := func() io.Reader { // a checksum of zero means that there is none
			return io.MultiReader(bytes.NewReader(data[:size-checksumSize]), bytes.NewReader(make([]byte, checksumSize)))
		}
		if Check(Source{File: unchecked()}, io.Discard) == nil {
			r.note("damage: %s", Message(damage))
			r.note("salvaged all keys and went on with the log: only the checksum is wrong")
			r.note(wrongChecksumNote)
			return r.base(unchecked())
		}
	}
	whole, err := newPrefilter(Source{Salvage: true, Note: func(text string) { r.note("%s", text) }}, snapshot{Reader: bytes.NewReader(data)})
	if err == nil {
		err = r.base(whole)
	}
	if err != nil {
		return err
	}
	return errSalvaged
}

// commands runs the commands of one file. It queues the commands of a transaction
// until its EXEC.
func (r *replay) commands(file *commandReader, isLast bool) error {
	r.startFile()
	var queue []loggedCommand // from MULTI on
	for {
		c, err := file.next()
		switch {
		case err == io.EOF && len(queue) == 0:
			return nil
		case err == io.EOF || err == io.ErrUnexpectedEOF:
			return r.endInside(tail{append(queue, c), file.offset}, isLast)
		case err != nil:
			return r.stopAt(fmt.Errorf("offset %d: %w", c.offset, err))
		case c.name == "MULTI" || len(queue) > 0 && c.name != "EXEC" && c.name != "DISCARD":
			queue = append(queue, c)
		case c.name == "DISCARD":
			queue = nil
		case c.name == "EXEC":
			for _, queued := range queue {
				if err := r.run(queued); err != nil {
					return err
				}
			}
			queue = nil
		default:
			if err := r.run(c); err != nil {
				return err
			}
		}
	}
}

type loggedCommand struct {
	offset int64
	name   string // the first word, in upper case
	words  []string
}

// A commandReader reads commands in RESP: each is an array of bulk strings.
type commandReader struct {
	file   *bufio.Reader
	offset int64
	word   bytes.Buffer
}

// next returns io.EOF between two commands. Inside one it returns io.ErrUnexpectedEOF,
// with as much of the words as there is.
func (r *commandReader) next() (c loggedCommand, err error) {
	c.offset, err = r.skipAnnotations()
	if err != nil {
		return c, err
	}
	count, err := r.header('*')
	if err == nil && count == 0 {
		err = errors.New("a command has no words")
	}
	c.words = make([]string, 0, min(count, 64))
	for err == nil && len(c.words) < count {
		var word string
		word, err = r.bulk()
		c.words = append(c.words, word)
	}
	if err == io.EOF {
		return c, io.ErrUnexpectedEOF
	} else if err != nil {
		return c, err
	}
	c.name = strings.ToUpper(c.words[0])
	return c, nil
}

// skipAnnotations skips lines such as "#TS:1700000000", and returns the offset after the
// last whole one.
func (r *commandReader) skipAnnotations() (int64, error) {
	for {
		start := r.offset
		first, err := r.file.Peek(1)
		if err != nil || first[0] != '#' {
			return start, err
		}
		line, err := r.file.ReadString('\n')
		r.offset += int64(len(line))
		if err == io.EOF {
			err = io.ErrUnexpectedEOF
		}
		if err != nil {
			return start, err
		}
	}
}

// header reads a line such as "*3" or "$5", and returns its number.
func (r *commandReader) header(kind byte) (int, error) {
	line, err := r.file.ReadSlice('\n')
	r.offset += int64(len(line))
	if err != nil && err != bufio.ErrBufferFull && (len(line) == 0 || line[0] == kind) {
		return 0, err
	}
	n, ok := num.ParseInt(bytes.TrimSuffix(line[1:], []byte("\r\n")))
	if line[0] != kind || !ok || n < 0 || n > math.MaxInt32-2 {
		return 0, fmt.Errorf("a command has %.24q where %c and a length should be", line, kind)
	}
	return int(n), nil
}

func (r *commandReader) bulk() (string, error) {
	size, err := r.header('$')
	if err != nil {
		return "", err
	}
	var p []byte
	if size+2 <= r.file.Size() {
		p, err = r.file.Peek(size + 2)
		r.file.Discard(len(p))
	} else {
		r.word.Reset() // it grows as bytes arrive, so a false length costs nothing
		_, err = io.CopyN(&r.word, r.file, int64(size)+2)
		p = r.word.Bytes()
	}
	r.offset += int64(len(p))
	if err != nil {
		return string(p), err
	}
	if string(p[size:]) != "\r\n" {
		return "", errors.New("a word of a command does not end where its length says")
	}
	return string(p[:size]), nil
}
