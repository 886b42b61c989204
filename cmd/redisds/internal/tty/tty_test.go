package tty

import (
	"bytes"
	"os"
	"testing"

	"github.com/redisds/redisds/layout"
)

func TestColourFollowsTheTerminal(t *testing.T) {
	device, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	if err != nil {
		t.Skip(err)
	}
	defer device.Close()
	d := layout.Diagram{Title: "title"}
	t.Setenv("TERM", "xterm")
	t.Setenv("NO_COLOR", "")
	if Text(device, d) != d.ANSI() {
		t.Error("a character device gets no colour")
	}
	if Text(new(bytes.Buffer), d) != d.String() {
		t.Error("a buffer gets colour")
	}
	t.Setenv("NO_COLOR", "1")
	if Text(device, d) != d.String() {
		t.Error("NO_COLOR is ignored")
	}
}
