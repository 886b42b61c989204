package repl

import (
	"io"
	"strings"
	"testing"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/object"
)

func newTestClient(t *testing.T, cfg *object.Config) *client {
	d, err := db.New(db.Options{Encoding: cfg})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { d.Close() })
	return newClient(d)
}

// typeIn types keys, and returns what is sent to the terminal. The keys of each burst
// arrive together.
func typeIn(t *testing.T, bursts ...string) string {
	var readers []io.Reader
	for _, keys := range bursts {
		readers = append(readers, strings.NewReader(keys))
	}
	var screen strings.Builder
	size := func() (int, int, error) { return 200, 50, nil }
	r := &repl{client: newTestClient(t, nil)}
	if err := r.runInteractive(t.Context(), &terminal{keyboard: newKeyboard(t.Context(), io.MultiReader(readers...)), screen: &screen, size: size}); err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(screen.String(), "\r\n", "\n")
}

func TestTerminal(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct {
		name   string
		bursts []string
		want   string
	}{
		{"prompt", []string{"SELECT 2\rSELECT 99\rMULTI\rSELECT 3\r"}, "redisds[2](TX)> SELECT 3\nQUEUED\nredisds[2](TX)> "},
		{"prompt after EXEC", []string{"MULTI\rSELECT 3\rEXEC\r"}, "1) OK\nredisds[3]> "},
		{"prompt after DISCARD", []string{"MULTI\rSELECT 3\rDISCARD\r"}, "DISCARD\nOK\nredisds> "},
		{"note", []string{"SET k 1\rAPPEND k 0\r"}, "(integer) 2\n# \"k\" went from int to raw"},
		{"history", []string{"INCR n\r\r", "\x1bOA", "\r"}, "(integer) 2\n"},
		{"home", []string{"NCR n\x1b[1~I\r"}, "(integer) 1\n"},
		{"command", []string{"hgeta\t", "k\r"}, "hgetall k\n(empty array)"},
		{"subcommand and key", []string{"SET color 1\r", "OBJ\t", "E\t", "c\t", "\r"}, "OBJECT ENCODING color \n\"int\""},
		{"setting", []string{"config get set-max-i\t", "\r"}, `2) "512"`},
		{"choices", []string{"SINTE\t\t"}, "SINTER  SINTERCARD  SINTERSTORE\n"},
		{"Ctrl-C drops a line", []string{"SET k v\x03", "GET k\r"}, "SET k v^C\nredisds> GET k\n(nil)"},
		{"Ctrl-C ends a wait", []string{"BLPOP l 0\rPING\r", "\x03"}, "# interrupted\nredisds> PING\nPONG"},
		{"paste", []string{pasteStart + "SET k 'a\tb'\r", "\n\tGET k\r\n" + pasteEnd}, "OK\nredisds>  GET k\n\"a\\tb\""},
		{"unmarked paste", []string{"\tSET\tk\tv\t# c\nGET k\n"}, `"v"`},
		{"long line", []string{"SET k " + strings.Repeat("é", 9000) + "\rSTRLEN k\r"}, "(integer) 18000"},
		{"odd bytes", []string{pasteStart + "ECHO \"\x1b]0;x\a\xff\u009b\"\r" + pasteEnd}, `ECHO "\x1b]0;x\x07\xff\xc2\x9b"` + "\n" + `"\x1b]0;x\a\xff\xc2\x9b"`},
		{"leaving a scratch keyspace", []string{"SET k v\rexit\rPING\r"}, "exit\n# 1 key not saved"},
		{"leaving unsaved", []string{"SAVE a\rSET k v\r\x04PING\r"}, "again drops them\nredisds> PING"},
		{"leaving after EXEC", []string{"SAVE b\rMULTI\rSET k v\rEXEC\rQUIT\rPING\r"}, "again drops them\nredisds> PING"},
	} {
		if got := typeIn(t, c.bursts...); !strings.Contains(got, c.want) {
			t.Errorf("%s: got\n%.2000s\nwant in it\n%s", c.name, got, c.want)
		}
	}
	for _, keys := range []string{"\x04", "SET k v\rQUIT\r", "SET k v\rSAVE c\rGET k\rDEL x\rQUIT\r", "SAVE d\rSET k v\rQUIT\r\x04"} {
		if got := typeIn(t, keys+"PING\r"); strings.Contains(got, "PONG") {
			t.Errorf("%q did not leave:\n%s", keys, got)
		}
	}
}

func TestDataCannotDriveTheTerminal(t *testing.T) {
	const data = `"a\x1b]0;x\a\xc2\x9b"`
	got := typeIn(t, strings.ReplaceAll("SADD @ 1\rSADD @ @\rKEYS *\r@ @\rHELP @\rCONFIG SET @ 1\rSAVE @/x\rSET ab 1\r", "@", data), "GET \t", "\t")
	if strings.ContainsAny(got, "\a\u009b") || strings.Contains(got, "\x1b]") {
		t.Errorf("got %q", got)
	}
}
