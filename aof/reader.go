package aof

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/redisds/redisds/rdb"
)

// A Command is one command of a log. The caller owns it.
type Command struct {
	Words    []string // the name, in any letter case, and the arguments
	Database int      // that the command runs in, or that a SELECT selects
	File     string   // as the manifest names it; empty if the log is one file
	Offset   int64    // in that file
}

func (c Command) is(name string) bool { return strings.EqualFold(c.Words[0], name) }

// A Reader reads a log from start to end. It holds one command or one transaction at a
// time. It is not safe for concurrent use.
type Reader struct {
	open     func(name string) (io.ReadCloser, error)
	names    []string // of the files that are not open yet
	isFolder bool
	used     bool // Base or Next has been called

	name     string
	file     io.ReadCloser // nil between files
	base     *rdb.Reader   // nil once the commands have begun
	commands commandReader
	database int
	ready    []Command // the rest of a transaction
	err      error
}

// Open opens a log, given its folder, its manifest, or its one file. A manifest is known
// by its name, which ends in ".manifest". A file for which [IsPart] is true is refused, since
// it lacks the data of the others; [NewReader] reads it. The caller must call [Reader.Close].
func Open(path string) (*Reader, error) {
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		path, err = FindManifest(path)
	}
	if err != nil {
		return nil, err
	}
	if !strings.HasSuffix(path, ".manifest") {
		return openFile(path)
	}
	names, err := readManifest(path)
	if err != nil {
		return nil, err
	}
	return NewFolderReader(names, func(name string) (io.ReadCloser, error) {
		return os.Open(filepath.Join(filepath.Dir(path), name))
	}), nil
}

func openFile(path string) (*Reader, error) {
	if IsPart(path) {
		return nil, fmt.Errorf("aof: %s is only a part of a log: open its folder", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return newFileReader(file), nil
}

// NewReader returns a Reader of a log that is one file. It does its own buffering.
func NewReader(file io.Reader) *Reader { return newFileReader(io.NopCloser(file)) }

func newFileReader(file io.ReadCloser) *Reader {
	r := new(Reader)
	r.start("", file, true)
	return r
}

// NewFolderReader returns a Reader of the files that [ParseManifest] names. It opens each
// in its turn, and closes it when it has been read. The caller must call [Reader.Close].
func NewFolderReader(names []string, open func(name string) (io.ReadCloser, error)) *Reader {
	r := &Reader{open: open, names: names, isFolder: true}
	r.nextFile(true)
	return r
}

func (r *Reader) nextFile(isFirst bool) {
	r.closeFile()
	if len(r.names) == 0 {
		r.err = io.EOF
		return
	}
	name := r.names[0]
	r.names = r.names[1:]
	file, err := r.open(name)
	if err != nil {
		r.err = &openError{name, err}
		return
	}
	r.start(name, file, isFirst)
}

// An openError is for a file that is missing or unreadable, which is not damage.
type openError struct {
	name string
	err  error
}

func (e *openError) Error() string { return "aof: " + escaped(e.name) + ": " + e.err.Error() }

func (e *openError) Unwrap() error { return e.err }

func (r *Reader) start(name string, file io.ReadCloser, isFirst bool) {
	buffered := bufio.NewReader(file)
	r.name, r.file, r.database, r.commands = name, file, 0, commandReader{file: buffered}
	first, err := buffered.Peek(1)
	switch {
	case err == io.EOF:
	case err != nil:
		r.err = r.errorAt(0, err)
	case isFirst && (first[0] == 'R' || first[0] == 'V'): // REDIS or VALKEY
		r.base, err = rdb.NewReader(buffered)
		if err != nil {
			r.err = r.baseError(err)
			return
		}
		r.base.StopAtChecksum = true
	}
}

// Base returns a reader of the RDB file that the log starts with. The commands change the
// data of that file, so they are only part of the log. Base returns nil if there is no such
// file, if its header is damaged, or once Next has been called.
func (r *Reader) Base() *rdb.Reader {
	r.used = true
	return r.base
}

// Next returns the next command, or io.EOF after the last. It first skips whatever has not
// been read of the base. The commands of a transaction, from MULTI to EXEC, come only if all
// of them are in the log.
//
// Damage gives an [*Error], which wraps [ErrUnfinished] if it is only a last write that is
// cut short. After an error, every call returns it again.
func (r *Reader) Next() (Command, error) {
	r.used = true
	if r.base != nil && r.err == nil {
		r.skipBase()
	}
	for len(r.ready) == 0 && r.err == nil {
		r.read()
	}
	if len(r.ready) == 0 {
		return Command{}, r.err
	}
	c := r.ready[0]
	r.ready = r.ready[1:]
	if c.is("SELECT") && len(c.Words) == 2 {
		if n, err := strconv.Atoi(c.Words[1]); err == nil {
			r.database = n
		}
	}
	c.File, c.Database = r.name, r.database
	return c, nil
}

func (r *Reader) skipBase() {
	base := r.base
	r.base, base.Borrow = nil, true
	var err error
	for err == nil {
		_, err = base.Next()
	}
	if err != io.EOF {
		r.err = r.baseError(err)
		return
	}
	rest, offset := base.Rest()
	r.commands = commandReader{file: bufio.NewReader(rest), offset: offset}
}

// read reads one command or one transaction, or moves to the next file.
func (r *Reader) read() {
	var queue []Command
	for {
		c, err := r.commands.next()
		switch {
		case err == io.EOF && len(queue) == 0:
			r.nextFile(false)
		case err == io.EOF || err == errCut:
			t := tail{append(queue, c), r.commands.offset}
			r.err = r.errorAt(t.commands[0].Offset, t.err(len(r.names) == 0))
		case err != nil:
			r.err = r.errorAt(c.Offset, err)
		case c.is("DISCARD"):
		case c.is("MULTI") || len(queue) > 0 && !c.is("EXEC"):
			queue = append(queue, c)
			continue
		default:
			r.ready = append(queue, c)
		}
		return
	}
}

func (r *Reader) errorAt(offset int64, cause error) *Error { return &Error{r.name, offset, cause} }

// baseError gives an error of package rdb the name of its file.
func (r *Reader) baseError(err error) *Error {
	at := new(rdb.Error)
	errors.As(err, &at)
	return r.errorAt(at.Offset, err)
}

// Close closes the file that is open, unless that was given to [NewReader].
func (r *Reader) Close() error {
	r.base, r.ready, r.err = nil, nil, os.ErrClosed
	return r.closeFile()
}

func (r *Reader) closeFile() (err error) {
	if r.file != nil {
		err = r.file.Close()
	}
	r.file = nil
	return err
}
