package source

import (
	"errors"
	"io"
	"runtime"
	"sync"
	"sync/atomic"
)

var ErrOtherReaderFailed = errors.New("another reader has failed")

// Cores returns the number of goroutines that read a file in parallel. It is low,
// because each may hold a large value, and more would spend most of their time
// skipping.
func Cores() int { return min(runtime.GOMAXPROCS(0), 2) }

// A block is a piece of a file. The last block has an error, such as io.EOF.
type block struct {
	data []byte
	err  error
}

// Broadcast reads src once, and gives all of it to each of n goroutines. If one
// reports failure, the others can read at least as far as it did, and then get
// errOtherReaderFailed.
func Broadcast(src io.Reader, n int, read func(i int, src io.Reader) (ok bool)) {
	const blockSize, lead = 256 << 10, 16 // lead is how many blocks one reader can be ahead
	var failed atomic.Bool
	var wg sync.WaitGroup
	feeds := make([]chan block, n)
	for i := range feeds {
		feeds[i] = make(chan block, lead)
		wg.Add(1)
		go func() {
			defer wg.Done()
			if !read(i, &blockReader{feed: feeds[i]}) {
				failed.Store(true)
			}
			for range feeds[i] { // drain the feed, so that the others do not wait for this reader
			}
		}()
	}
	// A feed holds lead blocks and its reader holds one more, so a buffer is free again
	// when the ring returns to it.
	var ring [lead + 2][]byte
	for i, last := 0, false; !last; i = (i + 1) % len(ring) {
		b := block{err: ErrOtherReaderFailed}
		if !failed.Load() {
			if ring[i] == nil {
				ring[i] = make([]byte, blockSize)
			}
			size, err := src.Read(ring[i])
			b = block{ring[i][:size], err}
		}
		last = b.err != nil
		for _, feed := range feeds {
			feed <- b
			if last {
				close(feed)
			}
		}
	}
	wg.Wait()
}

type blockReader struct {
	feed <-chan block
	block
}

func (l *blockReader) Read(p []byte) (int, error) {
	for len(l.data) == 0 {
		if l.err != nil {
			return 0, l.err
		}
		l.block = <-l.feed
	}
	n := copy(p, l.data)
	l.data = l.data[n:]
	return n, nil
}
