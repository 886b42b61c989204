//go:build unix && (!linux || purego || race)

package server

import (
	"syscall"

	"github.com/redisds/redisds/db/internal/resp"
)

func readSome(fd uintptr, p []byte) (int, error) { return syscall.Read(int(fd), p) }

// writeSome writes the parts until the socket does not take the whole of one.
func writeSome(fd uintptr, parts []resp.Part) (total int, err error) {
	for _, part := range parts {
		n, err := syscall.Write(int(fd), part.Bytes)
		if err != nil && total == 0 {
			return 0, err
		}
		total += max(n, 0)
		if n < len(part.Bytes) {
			break
		}
	}
	return total, nil
}
