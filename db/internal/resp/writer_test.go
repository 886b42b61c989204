package resp

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// writeAny writes a random reply, and returns the bytes that it should have.
func writeAny(w *Writer, r *rand.Rand, depth int) string {
	text := strings.Repeat(string(rune('a'+r.IntN(26))), r.IntN(1<<r.IntN(18)))
	switch r.IntN(2 + 2*min(depth, 1)) {
	case 0:
		w.Bulk(Plain, text)
	case 1:
		w.Shared(text+"s", nil)
		text += "s"
	case 2:
		start := w.Begin()
		writeAny(w, r, depth-1)
		w.Rewind(start)
		w.Null()
		return "$-1\r\n"
	default:
		start, n, items := w.Open(), r.IntN(12), ""
		for range n {
			items += writeAny(w, r, depth-1)
		}
		w.Close(start, Plain, n)
		return fmt.Sprintf("*%d\r\n%s", n, items)
	}
	return fmt.Sprintf("$%d\r\n%s\r\n", len(text), text)
}

func TestCloseAndRewindWorkAcrossChunks(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var w Writer
	for round := range 300 {
		var got, want strings.Builder
		for left := 3; left >= 0; left-- {
			want.WriteString(writeAny(&w, r, 3))
			for _, part := range w.Take(left == 0) {
				got.Write(part.Bytes)
				part.Block.Release()
			}
		}
		if got.String() != want.String() {
			t.Fatalf("round %d: the %d bytes are not the %d that were written", round, got.Len(), want.Len())
		}
	}
}
