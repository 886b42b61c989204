package main

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"runtime"
	"runtime/debug"
	"slices"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
)

// readRDB opens one input and gives it to work. from says how to read it.
func readRDB(cmd *cobra.Command, path string, from source.Source, work func(source.Source, io.Writer) error) error {
	return readAll(cmd, []string{path}, from, func(j job) error {
		return source.Located(j.sources[0].Name, work(j.sources[0], j.out))
	})
}

// A job is what a command needs to do its work.
type job struct {
	inputs  []*inputFile
	sources []source.Source // one for each input
	out     io.Writer
	note    func(string) // for notes that concern no single input
}

// readAll opens several inputs, with one progress bar, and gives them to work.
func readAll(cmd *cobra.Command, paths []string, from source.Source, work func(job) error) error {
	// Collect garbage more often than by default, which would let a large value take
	// twice its memory. This is cheap, because the large allocations hold no pointers.
	defer debug.SetGCPercent(debug.SetGCPercent(gcPercent))
	ballast := make([]byte, gcBallast)
	defer runtime.KeepAlive(ballast)

	var inputs []*inputFile
	for i, path := range paths {
		if path == "-" && slices.Contains(paths[:i], path) {
			return errors.New("standard input can be read only once")
		}
		in, err := openInput(path, cmd.InOrStdin())
		if err != nil {
			return err
		}
		defer in.close()
		inputs = append(inputs, in)
	}
	p := newProgress(cmd.ErrOrStderr(), totalSize(inputs))
	defer p.stop()
	var sources []source.Source
	for _, in := range inputs {
		src := in.source(from, p)
		if len(inputs) > 1 {
			src.Note = func(text string) { p.note(in.name + ": " + text) }
		}
		sources = append(sources, src)
	}
	out := bufio.NewWriter(cmd.OutOrStdout())
	if isTerminal(cmd.OutOrStdout()) {
		out.Reset(writerFunc(func(b []byte) (int, error) {
			p.stop() // the rows themselves show progress from here on
			return cmd.OutOrStdout().Write(b)
		}))
	}
	err := work(job{inputs, sources, out, p.note})
	return cmp.Or(err, out.Flush())
}

const (
	gcPercent = 20
	// gcBallast is never touched, so it takes no memory. It keeps a small heap
	// from being collected all the time.
	gcBallast = 48 << 20
)

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

// statOf describes the file at path, or for "-" the given stream. Both the
// stream and the result may be nil.
func statOf(path string, stream *os.File) (info fs.FileInfo) {
	if path != "-" {
		info, _ = os.Stat(path)
	} else {
		info, _ = stream.Stat()
	}
	return info
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}
