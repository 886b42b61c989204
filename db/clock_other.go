//go:build !(linux && amd64)

package db

import "time"

// wallMilli returns the Unix time in milliseconds.
func wallMilli() int64 { return time.Now().UnixMilli() }
