package db

import "syscall"

// wallMicro returns the Unix time in microseconds. It costs half as much as time.Now,
// which reads a monotonic clock too. That clock is of no use for deadlines, because it
// stops while the machine sleeps.
func wallMicro() int64 {
	var now syscall.Timeval
	_ = syscall.Gettimeofday(&now) // it fails only for a bad address
	return now.Sec*1e6 + now.Usec
}
