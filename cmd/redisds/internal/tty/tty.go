// Package tty decides whether the tool writes in colour.
package tty

import (
	"io"
	"os"

	"github.com/redisds/redisds/layout"
)

// Colour reports whether output to w should be in colour. That is so if w is a
// terminal, NO_COLOR is not set, and TERM is not "dumb".
func Colour(w io.Writer) bool {
	f, ok := w.(*os.File)
	if !ok || os.Getenv("NO_COLOR") != "" || os.Getenv("TERM") == "dumb" {
		return false
	}
	info, err := f.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

// Text renders d as text for w, in colour if [Colour] allows it.
func Text(w io.Writer, d layout.Diagram) string {
	if Colour(w) {
		return d.ANSI()
	}
	return d.String()
}
