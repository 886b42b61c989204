//go:build !(linux && amd64)

package db

import "time"

// wallMicro returns the Unix time in microseconds.
func wallMicro() int64 { return time.Now().UnixMicro() }
