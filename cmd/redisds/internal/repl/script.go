package repl

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// A script is the console of a pipe or a file.
type script struct {
	in     io.Reader
	out    *bufio.Writer // which keeps its first error for the last Flush
	errOut io.Writer
	line   int
}

func (r *repl) runScript(in io.Reader, out, errOut io.Writer) error {
	s := &script{in: in, out: bufio.NewWriter(out), errOut: errOut}
	r.console = s
	lines := bufio.NewScanner(transform.NewReader(s, unicode.BOMOverride(transform.Nop)))
	lines.Buffer(nil, math.MaxInt)
	lines.Split(splitLines())
	// A line that was truncated by a read error must not run.
	for s.line = 1; lines.Scan() && lines.Err() == nil; s.line++ {
		if r.handle(context.Background(), lines.Text()) {
			break
		}
	}
	if err := s.out.Flush(); err != nil {
		return err
	}
	if r.saveFailed {
		return errors.New("a SAVE failed")
	}
	return lines.Err()
}

// Read flushes first: whoever writes the input may be waiting for a reply.
func (s *script) Read(p []byte) (int, error) {
	if err := s.out.Flush(); err != nil {
		return 0, err
	}
	return s.in.Read(p)
}

func (s *script) reply(text string) {
	s.out.WriteString(text)
	s.out.WriteByte('\n')
}

func (s *script) note(text string) {
	s.out.Flush() // the two streams may go to the same place
	fmt.Fprintf(s.errOut, "redisds: line %d: %s\n", s.line, text)
}

func (s *script) interruptible(ctx context.Context, run func(context.Context)) {
	s.out.Flush()
	run(ctx)
}

// splitLines ends a line at LF, CR or CRLF, and never waits to see what follows a CR.
func splitLines() bufio.SplitFunc {
	afterCR, searched := false, 0
	return func(data []byte, atEOF bool) (advance int, line []byte, err error) {
		start := 0
		if afterCR && bytes.HasPrefix(data, []byte("\n")) {
			start = 1
		}
		from := max(start, searched)
		if n := bytes.IndexAny(data[from:], "\r\n"); n >= 0 {
			afterCR, searched = data[from+n] == '\r', 0
			return from + n + 1, data[start : from+n], nil
		}
		if atEOF && len(data) > start {
			searched = 0
			return len(data), data[start:], nil
		}
		searched = len(data) // otherwise a long line would be searched again after each read
		return 0, nil, nil
	}
}
