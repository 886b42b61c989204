// Package source opens what the commands under "redisds rdb" work on.
//
// The commands read only RDB. Any other input is first turned into RDB bytes:
//
//	RDB file ----------------------+
//	append-only log -- log.go -----+-- prefilter.go -- input.go -- command
//	JSON lines -- json_read.go ----+   (for --salvage and the size filters)
package source

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/redisds/redisds/cmd/redisds/internal/compress"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// A Source is what a command works on. Only File is required.
type Source struct {
	// File is an RDB file, an append-only log, the manifest of a log, or the
	// output of the json command. It may be compressed.
	File io.Reader
	// Again returns a second reader of File, from its start. It is nil for a pipe.
	Again func() io.Reader
	// Sibling opens a file that a manifest names.
	Sibling func(name string) (io.ReadCloser, error)
	// PartOfLog says that File is known to be only one of the files of a log.
	PartOfLog bool

	Name string       // for messages
	Note func(string) // receives lines for the user, which are safe to print

	Filter
	Profile *object.Config // for a replay; nil means that of the server that wrote the log
	Salvage bool           // read what can be read of a damaged file
	// MaxMemory limits the bytes of the keys during a replay. Zero is no limit.
	MaxMemory int64
	// AllowLoss leaves out, with a note, what a log or JSON has that cannot be
	// converted, such as a module's value. Otherwise that is an error.
	AllowLoss bool

	Checking bool // the command is check, which drops nothing
	// Admit, if not nil, decides whether to keep each record that the filter picks.
	Admit func(*rdb.Record) (bool, error)
}

func (s Source) Notef(format string, args ...any) {
	if s.Note != nil {
		s.Note(fmt.Sprintf(format, args...))
	}
}

// ErrInterrupted is for a Source's File to return when the user stops the work.
// Salvage does not treat it as damage.
var ErrInterrupted = errors.New("interrupted")

// salvages reports whether err is damage that, under Salvage, ends the reading
// without making it fail.
func (s Source) salvages(err error) bool {
	return s.Salvage && err != nil && !errors.Is(err, ErrInterrupted) && !errors.Is(err, errors.ErrUnsupported)
}

// lose returns an error that names a loss, or notes the loss if it is allowed.
func (s Source) lose(loss string) error {
	if !s.AllowLoss {
		return Unsupported(loss)
	}
	s.Notef("left out: %s", loss)
	return nil
}

// ErrPartOfLog is the error for a base or incremental file without the rest of its log.
var ErrPartOfLog = errors.New("it is only one file of an append-only log, and lacks the data of the others: " +
	"give the log's directory to a command of redisds rdb, or add --allow-loss to read this file alone")

// readAlone returns an error if a part of a log may not stand for the whole.
func (s Source) readAlone() error {
	if !s.AllowLoss && !s.Checking {
		return ErrPartOfLog
	}
	s.Notef("left out: the other files of the append-only log that this file belongs to")
	return nil
}

// An Unsupported error names something that is valid but cannot be converted.
type Unsupported string

func (u Unsupported) Error() string { return string(u) }

func (u Unsupported) Unwrap() error { return errors.ErrUnsupported }

// A Snapshot is the data of a Source as an uncompressed RDB file.
type Snapshot struct {
	io.Reader
	MadeFrom string // such as "JSON"; empty if the source is an RDB file
}

func (s Source) Snapshot() (Snapshot, error) {
	snap, err := s.decode()
	if err != nil {
		return snap, sourceError{err}
	}
	if s.Salvage && snap.MadeFrom == "" || s.bySize() {
		var filtered *prefilter
		filtered, err = newPrefilter(s, snap)
		snap.Reader = sourceReader{filtered}
	}
	return snap, err
}

// decode tells the formats apart by their first bytes.
func (s Source) decode() (Snapshot, error) {
	file, start, err := unzip(s.File)
	if err == nil && s.PartOfLog {
		err = s.readAlone()
	}
	switch {
	case err != nil:
		return Snapshot{}, err
	case opensWith(start, "{"):
		return readJSON(s, file), nil
	case opensWith(start, "["):
		return Snapshot{}, errors.New("it looks like a JSON array: give one object after another, as jq '.[]' prints them")
	case isManifest(start):
		return replayManifest(s, file)
	case isCommands(start) || isEmptyLog(s.Name, file):
		return replayFile(s, file)
	case isPreamble(start):
		return replayIfLog(s, file, isBase(start))
	}
	return Snapshot{Reader: file}, nil
}

// unzip returns the uncompressed bytes of src, and a copy of the first of them.
func unzip(src io.Reader) (file *bufio.Reader, start string, err error) {
	const startSize = 1 << 10 // enough for the aux fields at the start of an RDB file
	plain, err := compress.NewReader(src)
	if err != nil {
		return nil, "", err
	}
	file = bufio.NewReader(plain)
	peeked, _ := file.Peek(startSize) // the reader repeats its error when we get there
	return file, string(peeked), nil
}

// A sourceReader marks the errors of a snapshot that is made as it is read.
type sourceReader struct{ io.Reader }

func (r sourceReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err != nil && err != io.EOF {
		err = sourceError{err}
	}
	return n, err
}

// A sourceError arose while a snapshot was being made. It says where it is in the
// source, so the offset in the snapshot that an [rdb.Reader] adds is not wanted.
type sourceError struct{ error }

func (e sourceError) Unwrap() error { return e.error }

// Mark makes err an error about a source, to which [Located] adds the name but no offset.
func Mark(err error) error { return sourceError{err} }

// A fileError is an error with the name of the file that it concerns.
type fileError struct {
	name string
	err  error
}

func (e fileError) Error() string { return e.name + ": " + Message(e.err) }

func (e fileError) Unwrap() error { return e.err }

// Located puts a file's name before an error that concerns the file's contents.
// Any other error, such as one from the output, is returned as it is.
func Located(name string, err error) error {
	var fromSource sourceError
	switch {
	case errors.As(err, new(fileError)):
		return err
	case errors.As(err, &fromSource):
		return fileError{name, fromSource}
	case errors.As(err, new(*rdb.Error)), errors.Is(err, errors.ErrUnsupported):
		return fileError{name, err}
	}
	return err
}

// Message returns the text of an error from package rdb or aof, without the package's
// name.
func Message(err error) string {
	return strings.TrimPrefix(strings.TrimPrefix(err.Error(), "rdb: "), "aof: ")
}
