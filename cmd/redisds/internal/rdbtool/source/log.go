package source

// This file recognizes an append-only log, and has package aof replay it.

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/redisds/redisds/aof"
	"github.com/redisds/redisds/cmd/redisds/internal/compress"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/internal/algo/crc64"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/rdb"
)

func isCommands(start string) bool {
	return strings.HasPrefix(start, "*") || strings.HasPrefix(start, "#TS:")
}

// IsLogName reports whether a file is named as a log is, such as appendonly.aof.
func IsLogName(name string) bool { return strings.HasSuffix(compress.PlainName(name), ".aof") }

// isEmptyLog reports whether a file is the log of a server that has had no write. Only its
// name tells it from a dump that has lost all its bytes.
func isEmptyLog(name string, file *bufio.Reader) bool {
	_, err := file.Peek(1)
	return err == io.EOF && IsLogName(name)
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
	return strings.Contains(start, baseMark) && !strings.Contains(start, ConvertedBy)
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
// read as an RDB file, which needs no keyspace.
func replayIfLog(src Source, file io.Reader, isBase bool) (Snapshot, error) {
	var isLog bool
	if src.Again == nil {
		var held bytes.Buffer
		isLog = commandsFollow(io.TeeReader(file, &held))
		file = io.MultiReader(&held, file)
	} else {
		isLog = !EndsWithChecksum(src.Again()) && commandsFollow(src.Again())
	}
	switch {
	case isLog:
		return replayFile(src, file)
	case isBase && !src.PartOfLog: // a known part has been dealt with
		return Snapshot{Reader: file}, src.readAlone()
	}
	return Snapshot{Reader: file}, nil // the caller finds any damage as it reads
}

// commandsFollow reports whether an RDB file has an end, and commands after it.
func commandsFollow(src io.Reader) bool {
	file, _, err := unzip(src)
	if err != nil {
		return false
	}
	r, err := rdb.NewReader(file)
	if err != nil {
		return false
	}
	r.Borrow, r.StopAtChecksum = true, true
	for err == nil {
		_, err = r.Next()
	}
	rest, _ := r.Rest()
	if rest == nil {
		return false
	}
	start, _ := bufio.NewReader(rest).Peek(len("#TS:"))
	return isCommands(string(start))
}

// EndsWithChecksum reports whether the last 8 bytes of a file are the CRC-64 of
// the others. That is much quicker than parsing the file to find its end.
func EndsWithChecksum(src io.Reader) bool {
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

// LogFiles returns the names of the files that a manifest lists. For any other
// input it returns nil.
func LogFiles(src io.Reader) (names []string) {
	if file, start, err := unzip(src); err == nil && isManifest(start) {
		names, _ = aof.ParseManifest(file) // the command that reads it reports the error
	}
	return names
}

// A replay turns a log into a snapshot, and gives notes on the way.
type replay struct {
	src      Source
	base     *prefilter // of the RDB file that the log starts with, under Salvage
	failures int        // commands that a server would also fail, and then go on
}

// replayFile replays a log that is one file.
func replayFile(src Source, file io.Reader) (Snapshot, error) {
	r := &replay{src: src}
	file, err := r.prepare(file, "")
	if err != nil {
		return Snapshot{}, err
	}
	return r.run(aof.NewReader(file))
}

func replayManifest(src Source, manifest io.Reader) (Snapshot, error) {
	names, err := aof.ParseManifest(manifest)
	if err != nil {
		return Snapshot{}, err
	}
	if src.Sibling == nil {
		return Snapshot{}, errors.New("it is the manifest of an append-only log: give its path, so that the log's files can be found")
	}
	r := &replay{src: src}
	return r.run(aof.NewFolderReader(names, r.open))
}

func (r *replay) open(name string) (io.ReadCloser, error) {
	if r.base != nil && r.base.stopped {
		r.src.Notef("%s was not read, since it comes after the damage", present.Display(name))
		return io.NopCloser(strings.NewReader("")), nil
	}
	file, err := r.src.Sibling(name)
	if err != nil {
		return nil, err
	}
	contents, err := r.prepare(file, present.Display(name)+": ")
	if err != nil {
		file.Close()
		return nil, err
	}
	return struct {
		io.Reader
		io.Closer
	}{contents, file}, nil
}

// prepare decompresses one file of the log. Under Salvage, it also takes the damage out of
// an RDB file at its start. Notes on that begin with prefix.
func (r *replay) prepare(src io.Reader, prefix string) (io.Reader, error) {
	file, start, err := unzip(src)
	if err != nil || !r.src.Salvage || !isRDB(start) {
		return file, err
	}
	note := func(text string) { r.src.Notef("%s%s", prefix, text) }
	r.base, err = newPrefilter(Source{Salvage: true, Note: note}, Snapshot{Reader: file})
	if err != nil {
		return nil, err
	}
	return r.base.withCommands(), nil
}

func (r *replay) run(log *aof.Reader) (Snapshot, error) {
	defer log.Close()
	var damage, unfinished *aof.Error
	o := aof.Options{Profile: r.src.Profile, MaxMemory: r.src.MaxMemory, OnDamage: func(e *aof.Error) { damage = e }}
	o.OnSkip = func(e *aof.Error) {
		if errors.Is(e, aof.ErrUnfinished) {
			unfinished = e
		} else {
			r.noteSkip(e)
		}
	}
	if r.src.AllowLoss {
		o.OnLoss = func(l *db.Loss) { r.src.Notef("left out: %s", strings.TrimPrefix(l.Error(), "db: ")) }
	}
	file, err := aof.Compact(log, o)
	switch {
	case err != nil:
		return Snapshot{}, err
	case damage != nil && !r.src.salvages(damage):
		return Snapshot{}, damage
	case damage != nil:
		r.src.Notef("damage: %s", Message(damage))
		r.src.Notef("salvaged the data as it was after %s; any later change is lost", draw.Count(file.Commands, "command"))
		r.src.Notef("not to be trusted: a log has no checksum, and the damage may begin inside the last of those commands")
	case unfinished != nil && r.src.Checking:
		return Snapshot{}, fmt.Errorf("%w; a server drops that, and so does convert", unfinished)
	case unfinished != nil:
		r.src.Notef("%s, which is dropped, as a server drops it", Message(unfinished))
	}
	if r.failures > 0 {
		r.src.Notef("%s failed in all", draw.Count(r.failures, "command"))
	}
	return Snapshot{sourceReader{file}, "an append-only log of " + draw.Count(file.Commands, "command")}, nil
}

func (r *replay) noteSkip(e *aof.Error) {
	const maxNotes = 5
	if errors.As(e, new(*rdb.Error)) { // an empty key in the base
		r.src.Notef("left out: %s", Message(e))
		return
	}
	r.failures++
	if r.failures <= maxNotes {
		r.src.Notef("%s", Message(e))
	}
}
