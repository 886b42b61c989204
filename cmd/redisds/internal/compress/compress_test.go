package compress

import (
	"bytes"
	"io"
	"strings"
	"testing"
)

const contents = "REDIS0011, and so on, and so on, and so on"

func compressedAs(t *testing.T, name string) string {
	compressed, err := ForName(name)
	var file bytes.Buffer
	if err == nil {
		err = compressed(func(w io.Writer) error {
			_, err := io.WriteString(w, contents)
			return err
		})(&file)
	}
	if err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func read(file string) (string, error) {
	r, err := NewReader(strings.NewReader(file))
	if err != nil {
		return "", err
	}
	plain, err := io.ReadAll(r)
	return string(plain), err
}

func TestAFileIsReadWholeOrIsAnError(t *testing.T) {
	for _, test := range []struct{ name, envelope, magic string }{
		{"a.rdb.gz", "", "\x1f\x8b"}, {"a.ZST", "", "\x28\xb5\x2f\xfd"}, {"a.lz4", "", "\x04\x22\x4d\x18"}, {"a.lz4", valkeyEnvelope, "\x04\x22\x4d\x18"},
	} {
		frame := compressedAs(t, test.name)
		file := test.envelope + frame
		if got, err := read(file + frame); err != nil || got != contents+contents || !strings.HasPrefix(frame, test.magic) {
			t.Errorf("%s: two frames give %q; error = %v", test.name, got, err)
		}
		for size := len(test.envelope + test.magic); size < len(file); size++ {
			if got, err := read(file[:size]); err == nil || err == io.ErrUnexpectedEOF {
				t.Errorf("%s, cut at %d of %d: got %q; error = %v", test.name, size, len(file), got, err)
			}
		}
	}
}

func TestNames(t *testing.T) {
	if got, _ := read(compressedAs(t, "gz.rdb")); got != contents || compressedAs(t, "gz.rdb") != contents {
		t.Errorf("a plain file gives %q", got)
	}
	if _, err := ForName("a.rdb.xz"); err == nil {
		t.Error("an xz file would be written plain")
	}
	if got := PlainName("a.aof.zst") + " " + PlainName("a.aof"); got != "a.aof a.aof" {
		t.Errorf("got %s", got)
	}
}
