//go:build unix

package main

import (
	"os"
	"syscall"
)

// stopSignals end the program, and can be caught first.
var stopSignals = []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
