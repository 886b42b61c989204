package server

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/redisds/redisds/db/internal/clients"
	"github.com/redisds/redisds/internal/mem/footprint"
)

func readAll(r io.Reader, l limits) (requests [][]string, err error) {
	for reader := newRequestReader(r); ; {
		batch, err := reader.next(l)
		if err != nil {
			return requests, err
		}
		for _, args := range batch {
			var kept []string
			for _, word := range args {
				kept = append(kept, strings.Clone(word))
			}
			requests = append(requests, kept)
		}
	}
}

func encode(requests ...[]string) (p []byte) {
	for _, args := range requests {
		p = fmt.Appendf(p, "*%d\r\n", len(args))
		for _, arg := range args {
			p = fmt.Appendf(p, "$%d\r\n%s\r\n", len(arg), arg)
		}
	}
	return p
}

func sameRequests(a, b [][]string) bool { return slices.EqualFunc(a, b, slices.Equal) }

func FuzzRequests(f *testing.F) {
	for _, seed := range []string{
		"*2\r\n$3\r\nGET\r\n$1\r\nk\r\n", "SET k \"a\\x00\" 'b'\r\nPING\n\r\n", "*0\r\n*-1\r\n*1\r\n$0\r\n\r\n",
		"*1\r\n$536870912\r\nx", "*2147483647\r\n$1\r\n", "*1\r\n\r\n", "*1\r\n$1\r\nab\r\n", "\"",
	} {
		f.Add([]byte(seed), true)
		f.Add([]byte(seed), false)
	}
	f.Fuzz(func(t *testing.T, p []byte, authenticated bool) {
		l := beforeAuth
		if authenticated {
			l = afterAuth(1 << 30)
		}
		requests, err := readAll(bytes.NewReader(p), l)
		var r refusal
		if err != io.EOF && (!errors.As(err, &r) || strings.ContainsAny(string(r), "\r\n")) {
			t.Fatalf("the error %q cannot be sent as one line", err)
		}
		if slices.ContainsFunc(requests, func(args []string) bool { return len(args) == 0 }) {
			t.Fatal("a request has no words")
		}
		trickled, trickledErr := readAll(iotest.OneByteReader(bytes.NewReader(p)), l)
		if !sameRequests(trickled, requests) || trickledErr != err {
			t.Fatalf("byte by byte: %q, %v; at once: %q, %v", trickled, trickledErr, requests, err)
		}
		again, err := readAll(bytes.NewReader(encode(requests...)), afterAuth(1<<30))
		if !sameRequests(again, requests) || err != io.EOF {
			t.Fatalf("%q came back as %q, %v", requests, again, err)
		}
	})
}

func TestWordsAroundTheBufferSize(t *testing.T) {
	text := strings.Repeat("0123456789\r\n", 30_000)
	for _, size := range []int{smallBuffer, maxLine - 4} {
		for n := size - 20; n < size+3; n++ {
			want := [][]string{{"ECHO", text[:n], "end"}, {strings.Repeat("w", n)}}
			got, err := readAll(bytes.NewReader(append(encode(want[0]), want[1][0]+"\r\n"...)), afterAuth(1<<30))
			if !sameRequests(got, want) || err != io.EOF {
				t.Errorf("words of %d bytes: read correctly is %t, and the error is %v", n, sameRequests(got, want), err)
			}
		}
	}
}

func TestWordsOfEverySizeInOneRequest(t *testing.T) {
	text := strings.Repeat("0123456789\r\n", 100_000)
	var want []string
	for _, size := range []int{1, smallBuffer, clients.OwnWordSize, largeBuffer, 8 * clients.OwnWordSize} {
		for n := size - 1; n < size+3; n++ {
			want = append(want, text[n%12:][:n], "between")
		}
	}
	sent := encode([]string{"first"}, want, want[:20], []string{"last"})
	for _, r := range []io.Reader{bytes.NewReader(sent), iotest.HalfReader(bytes.NewReader(sent))} {
		got, err := readAll(r, afterAuth(1<<30))
		if !sameRequests(got, [][]string{{"first"}, want, want[:20], {"last"}}) || err != io.EOF {
			t.Errorf("the requests were not read correctly, and the error is %v", err)
		}
	}
}

func TestAClaimedLengthTakesNoMemory(t *testing.T) {
	sent := "*60000000\r\n$536870912\r\n" + strings.Repeat("x", 100_000)
	if got := footprint.Allocated(func() { readAll(strings.NewReader(sent), afterAuth(1<<30)) }); got > 300_000 {
		t.Errorf("%d bytes made the reader allocate %d", len(sent), got)
	}
}

func TestRequestsAtTheLimits(t *testing.T) {
	words := func(n int) string { return string(encode(make([]string, n))) }
	twoWords := afterAuth(2 * (3 + wordCost)) // of three bytes each
	for _, test := range []struct {
		sent   string
		limits limits
		want   error
	}{
		{words(10), beforeAuth, io.EOF},
		{words(11), beforeAuth, protocolError("unauthenticated multibulk length")},
		{"*2\r\n$3\r\nGET\r\n$3\r\nkey\r\n", twoWords, io.EOF},
		{"*2\r\n$3\r\nGET\r\n$4\r\n", twoWords, errTooLarge},
		{"*3\r\n", twoWords, errTooLarge},
		{"GET key\r\n", twoWords, io.EOF},
		{"GET keys\r\n", twoWords, errTooLarge},
		{"*1\r\n$1\r\na\rb\r\n", twoWords, protocolError("a bulk string is longer than its stated length")},
	} {
		if _, err := readAll(strings.NewReader(test.sent), test.limits); err != test.want {
			t.Errorf("%q: error = %v, want %v", test.sent, err, test.want)
		}
	}
}
