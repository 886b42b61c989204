package db

import "syscall"

// wallMilli returns the Unix time in milliseconds. It costs half as much as time.Now,
// which reads a monotonic clock too. That clock is of no use for deadlines, because it
// stops while the machine sleeps.
func wallMilli() int64 {
	var now syscall.Timeval
	_ = syscall.Gettimeofday(&now) // it fails only for a bad address
	return now.Sec*1000 + now.Usec/1000
}
