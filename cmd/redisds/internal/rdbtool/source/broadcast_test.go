package source

import (
	"bytes"
	"io"
	"math/rand/v2"
	"testing"
)

func TestBroadcastReusesNoBlockTooSoon(t *testing.T) {
	file := make([]byte, 12<<20)
	rand.NewChaCha8([32]byte{}).Read(file)
	Broadcast(bytes.NewReader(file), 3, func(i int, src io.Reader) bool {
		if got, err := io.ReadAll(src); err != nil || !bytes.Equal(got, file) {
			t.Errorf("reader %d: the bytes differ; error = %v", i, err)
		}
		return true
	})
}

func TestBroadcastIsCalledOff(t *testing.T) {
	const failsAt = 1 << 20
	endless := rand.NewChaCha8([32]byte{})
	Broadcast(endless, 2, func(i int, src io.Reader) bool {
		if i == 0 {
			io.CopyN(io.Discard, src, failsAt)
		} else if n, err := io.Copy(io.Discard, src); n < failsAt || err != ErrOtherReaderFailed {
			t.Errorf("got %d bytes; error = %v", n, err)
		}
		return false
	})
}
