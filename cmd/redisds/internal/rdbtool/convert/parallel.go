package convert

import (
	"cmp"
	"io"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/rdb"
)

// A worker is one of several goroutines that produce a single output. The file is
// divided into segments, at record boundaries, and the workers take them in turn:
//
//	worker 0   work  skip  work  skip
//	worker 1   skip  work  skip  work
//
// The workers pass a token around. Only the worker that has the token may write,
// give a note or report an error, so all three come in the order of the file. The
// other workers work ahead, and buffer their output.
type worker struct {
	index  int
	tokens []chan error // one for each worker; the token carries the first error
	out    io.Writer

	hasToken bool
	err      error // that came with the token, or from out
	held     []byte
}

const (
	segmentSize = 256 << 10 // bytes of the file; a segment ends at the first record after that
	maxHeld     = 4 << 20
	// A segment this long has a large value, and its worker does all the rest of the
	// file. Otherwise every worker would in time hold the memory for a large value.
	longSegment = 4 << 20
)

// inParallel starts n workers, each of which calls run with the whole file. It
// returns the first error.
func inParallel(src source.Source, out io.Writer, n int, run func(*source.Input, *worker) error) error {
	snap, err := src.Snapshot()
	if err != nil {
		return err
	}
	tokens, errs := make([]chan error, n), make([]error, n)
	for i := range tokens {
		tokens[i] = make(chan error, 1)
	}
	tokens[0] <- nil
	source.Broadcast(snap, n, func(index int, file io.Reader) bool {
		w := &worker{index: index, tokens: tokens, out: out}
		in, err := source.NewInput(src, source.Snapshot{Reader: file, MadeFrom: snap.MadeFrom}, func(note string) {
			if w.await() == nil {
				src.Notef("%s", note)
			}
		})
		if err == nil {
			in.Secondary = index > 0
			err = run(in, w)
		}
		errs[index] = cmp.Or(w.await(), err)
		w.pass(errs[index])
		return errs[index] == nil
	})
	return cmp.Or(errs...)
}

// each calls visit for the records of the worker's own segments, and flush after
// each segment. It also flushes after a failure, so that the records before it are
// written.
func (w *worker) each(in *source.Input, visit func(*rdb.Record) error, flush func() error) error {
	owner, start := 0, int64(0) // of the current segment
	err := in.Each(func(rec *rdb.Record) error {
		length := rec.Offset - start
		if segmentSize <= length && length < longSegment {
			if owner == w.index {
				if err := cmp.Or(flush(), w.await()); err != nil {
					return err
				}
				w.pass(nil)
			}
			owner, start = (owner+1)%len(w.tokens), rec.Offset
		}
		if owner != w.index {
			return nil
		}
		return visit(rec)
	})
	return cmp.Or(flush(), err) // flush may find a duplicate that came before err
}

func (w *worker) Write(p []byte) (int, error) {
	if !w.hasToken && len(p) <= maxHeld-len(w.held) {
		w.held = append(w.held, p...)
		return len(p), nil
	}
	if w.await() != nil {
		return 0, w.err
	}
	return w.out.Write(p)
}

// await waits for the token, and writes the buffered output.
func (w *worker) await() error {
	if !w.hasToken {
		w.err = <-w.tokens[w.index]
		if w.err == nil && len(w.held) > 0 {
			_, w.err = w.out.Write(w.held)
		}
		w.hasToken, w.held = true, w.held[:0]
	}
	return w.err
}

func (w *worker) pass(failure error) {
	w.hasToken = false
	w.tokens[(w.index+1)%len(w.tokens)] <- failure
}
