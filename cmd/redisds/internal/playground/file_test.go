package playground

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

func TestAKeyIsFoundByItsName(t *testing.T) {
	const binary = "user\xff\x00\"\n"
	var file bytes.Buffer
	w := rdb.NewWriter(&file, rdb.Options{})
	var names []string
	for i := range 150 {
		names = append(names, fmt.Sprint("user:", i), fmt.Sprint(binary, i))
	}
	for _, name := range append(names, "user", binary) {
		if err := w.Write(&rdb.Record{Key: name, Value: object.NewString(nil, "v")}); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]string{"user": "user", labelOf(binary): binary, strings.Trim(labelOf(binary), `"`): binary} {
		list, err := listKeys(request{Text: text}, file.Bytes())
		if err != nil || len(list.Keys) != 100 || !list.More {
			t.Fatalf("%s finds %d keys: %v", text, len(list.Keys), err)
		}
		if first := string(list.Keys[0].Name); first != want {
			t.Errorf("%s finds %q first", text, first)
		}
	}
}

func TestAFileIsMeasuredOnceItIsDecompressed(t *testing.T) {
	t.Parallel()
	const zstdHeader, zeros = "\x28\xb5\x2f\xfd\x00\x38", "\x02\x00\x10\x00" // a block of 128 KiB
	answer := new(Handler).Handle(t.Context(), []byte(`{"Op":"report"}`+"\n"+zstdHeader+strings.Repeat(zeros, 5000)))
	if !bytes.Contains(answer, []byte("over 512 MiB")) {
		t.Errorf("the answer is %.200s", answer)
	}
}

func TestALogIsReplayedWithinTheMemoryLimit(t *testing.T) {
	var log string
	for i := range 3 {
		log += fmt.Sprintf("*4\r\n$8\r\nSETRANGE\r\n$2\r\nk%d\r\n$9\r\n100000000\r\n$1\r\nx\r\n", i)
	}
	answer := new(Handler).Handle(t.Context(), []byte(`{"Op":"report"}`+"\n"+log))
	if !bytes.Contains(answer, []byte("keys take more than 256 MiB")) {
		t.Errorf("the answer is %.200s", answer)
	}
}

func TestAStreamOfRedis8IsDrawnFromJSON(t *testing.T) {
	const file = `{"key":"s","type":"stream","value":{"entries":[],"idempotency":{"seconds":7,"max_keys":5}}}`
	e, err := drawKey(request{setup: setup{Profile: "8.8"}, FileKey: fileKey{Name: []byte("s")}}, []byte(file))
	if err != nil || e.Problem != "" {
		t.Errorf("error = %v, problem = %s", err, e.Problem)
	}
}
