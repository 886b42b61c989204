//go:build purego

package store

import (
	"encoding/binary"
	"sync"
)

// Without package unsafe, a lock makes words atomic.

var wordLock sync.Mutex

func loadWord(p []byte) uint32 {
	wordLock.Lock()
	defer wordLock.Unlock()
	return binary.NativeEndian.Uint32(p)
}

func storeWord(p []byte, word uint32) {
	wordLock.Lock()
	defer wordLock.Unlock()
	binary.NativeEndian.PutUint32(p, word)
}
