package repl

import (
	"bufio"
	"encoding/binary"
	"io"
	"os"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
)

func runText(text string, o Options) (out, errOut string, err error) {
	var stdout, stderr strings.Builder
	err = Run(strings.NewReader(text), &stdout, &stderr, o)
	return stdout.String(), stderr.String(), err
}

func TestScripts(t *testing.T) {
	for _, c := range []struct{ name, in, out, errOut string }{
		{"no notes on encodings", "SET k 1\nappend k x", "OK\n(integer) 2\n", ""},
		{"a tutorial",
			"# Lists\n\nredis> MULTI\nOK\nredis(TX)> RPUSH l a #b\nQUEUED\nredis(TX)> EXEC\n1) (integer) 1\n",
			"OK\nQUEUED\n1) (integer) 1\n",
			"redisds: line 4: skipping what looks like pasted output, such as \"OK\"\n" +
				"redisds: line 5: treated \"#b\" as a comment; quote it if it is data\n"},
		{"errors go on", "GET \"a\r\nGET\r\nPING\r\n",
			"Invalid argument(s)\n(error) ERR wrong number of arguments for 'get' command\nPONG\n",
			"redisds: line 1: quote is never closed, at \"\\\"a\"\n"},
		{"quit", "PING\nquit\nPING\n", "PONG\n", ""},
		{"a log", "\x1b[1;32mredis>\x1b[0m PING\nECHO \x1b[0m", "PONG\n\"\\x1b[0m\"\n", ""},
		{"repeat", "2 INCR n", "(integer) 1\n(integer) 2\n", ""},
		{"a long line", "SET k " + strings.Repeat("x", 1<<20) + "\nSTRLEN k", "OK\n(integer) 1048576\n", ""},
		{"a timeout", "BLPOP l 0.001", "(nil)\n", ""},
		{"no need to wait", "RPUSH l a\nBLPOP l 0", "(integer) 1\n1) \"l\"\n2) \"a\"\n", ""},
		{"empty", "", "", ""},
	} {
		if out, errOut, err := runText(c.in, Options{}); out != c.out || errOut != c.errOut || err != nil {
			t.Errorf("%s: got %q, %q, %v; want %q, %q", c.name, out, errOut, err, c.out, c.errOut)
		}
	}
}

func TestScriptNeverWaitsForEver(t *testing.T) {
	for _, text := range []string{
		"BLPOP a b 0", "brpop a 0.0", "BRPOPLPUSH a b 0", "BLMOVE a b LEFT LEFT 0", "BZPOPMIN a 0", "BZPOPMAX a -0.0001",
		"BLMPOP 0 1 a LEFT", "BZMPOP 0 1 a MIN", "XREAD COUNT 1 block 0 STREAMS s $", "XREADGROUP GROUP streams c BLOCK 0 STREAMS s >",
	} {
		out, errOut, _ := runText("XGROUP CREATE s streams $ MKSTREAM\n"+text+"\nPING", Options{})
		if out != "OK\n(nil)\nPONG\n" || !strings.Contains(errOut, "line 2") {
			t.Errorf("%s: got %q, %q", text, out, errOut)
		}
	}
}

func TestFileForms(t *testing.T) {
	const text, want = "SET k 😀\n\nSTRLEN k\n", "OK\n(integer) 4\n"
	wide := func(order binary.AppendByteOrder, text string) string {
		var b []byte
		for _, unit := range utf16.Encode([]rune(text)) {
			b = order.AppendUint16(b, unit)
		}
		return string(b)
	}
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	for _, in := range []string{
		"\ufeff" + crlf + "\x1a", strings.ReplaceAll(text, "\n", "\r"),
		wide(binary.LittleEndian, "\ufeff"+crlf), wide(binary.BigEndian, "\ufeff"+text),
	} {
		var out strings.Builder
		if err := Run(iotest.OneByteReader(strings.NewReader(in)), &out, &out, Options{}); err != nil || out.String() != want {
			t.Errorf("%q: got %q, %v", in, &out, err)
		}
	}
	broken := io.MultiReader(strings.NewReader("PING\nECHO cut"), iotest.ErrReader(io.ErrClosedPipe))
	var out strings.Builder
	if err := Run(broken, &out, &out, Options{}); err != io.ErrClosedPipe || out.String() != "PONG\n" {
		t.Errorf("cut short: got %q, %v", &out, err)
	}
}

func TestReplyComesBeforeTheNextLine(t *testing.T) {
	in, keys := io.Pipe()
	screen, out := io.Pipe()
	defer keys.Close()
	go Run(in, out, io.Discard, Options{})
	io.WriteString(keys, "PING\r")
	if got, _ := bufio.NewReader(screen).ReadString('\n'); got != "PONG\n" {
		t.Errorf("got %q", got)
	}
}

func TestSaveAndLoad(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, step := range []struct {
		load, in, out string
		fails         bool
	}{
		{"", "SET k 1\nSAVE\nSELECT 2\nSET k 2\nsave 'a b.rdb'", "OK\nOK\nOK\nOK\nOK\n", false},
		{"", "SAVE", "(error) ERR dump.rdb exists, and only --force replaces it\n", true},
		{"dump.rdb", "GET k", "\"1\"\n", false},
		{"a b.rdb", "SELECT 2\nINCR k\nSAVE", "OK\n(integer) 3\nOK\n", false},
		{"a b.rdb", "SELECT 2\nGET k", "OK\n\"3\"\n", false},
		{"", "MULTI\nSAVE x\nEXEC", "OK\n(error) ERR Command not allowed inside a transaction\n" +
			"(error) EXECABORT Transaction discarded because of previous errors.\n", true},
		{"missing.rdb", "PING", "", true},
	} {
		if out, _, err := runText(step.in, Options{Load: step.load}); out != step.out || (err != nil) != step.fails {
			t.Errorf("%q: got %q, %v; want %q", step.in, out, err, step.out)
		}
	}
	if out, _, err := runText(`SAVE "no/\x1b[2J"`, Options{}); err == nil || !strings.Contains(out, `no/\x1b[2J`) {
		t.Errorf("into a missing folder: got %q, %v", out, err)
	}
	if files, _ := os.ReadDir("."); len(files) != 2 {
		t.Errorf("files: %v", files)
	}
}

func TestSaveReplacesOnlyItsOwnFiles(t *testing.T) {
	for _, c := range []struct {
		load, in string
		replaces bool
	}{
		{"", "SAVE dump.rdb", false},
		{"", "SAVE new\nSAVE dump.rdb", false},
		{"", "SAVE dump.rdb -- a comment", false},
		{"", "SAVE dump.rdb --force", true},
		{"", "SAVE dump.rdb --force # a comment", true},
		{"", "SAVE --force", true},
		{"dump.rdb", "SAVE new\nSAVE ./dump.rdb\nSAVE new\nSAVE", true},
	} {
		t.Chdir(t.TempDir())
		runText("SET k old\nSAVE", Options{})
		_, _, err := runText("SET k new\n"+c.in, Options{Load: c.load})
		value, _, _ := runText("GET k", Options{Load: "dump.rdb"})
		if (err == nil) != c.replaces || (value == "\"new\"\n") != c.replaces {
			t.Errorf("%q: error = %v, and the file holds %s", c.in, err, value)
		}
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func TestSaveKeepsWhatAnotherProgramSaved(t *testing.T) {
	t.Chdir(t.TempDir())
	meanwhile := readerFunc(func([]byte) (int, error) {
		os.WriteFile("a", []byte("theirs"), 0o600)
		return 0, io.EOF
	})
	err := Run(io.MultiReader(strings.NewReader("SAVE a\n"), meanwhile, strings.NewReader("SAVE\n")), io.Discard, io.Discard, Options{})
	if data, _ := os.ReadFile("a"); err == nil || string(data) != "theirs" {
		t.Errorf("error = %v, and the file holds %q", err, data)
	}
}
