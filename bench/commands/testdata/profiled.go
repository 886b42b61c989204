// The benchmark adds this file to cmd/redisds when it is asked for a CPU profile.

package main

import (
	"io"
	"log"
	"os"
	"runtime/pprof"
)

// The profile starts at the first byte of the standard input. At the end of the input, the
// program finishes the profile on its standard output, and exits.
func init() {
	profile := os.Stdout
	os.Stdout = os.Stderr
	go func() {
		if _, err := os.Stdin.Read(make([]byte, 1)); err != nil {
			os.Exit(0)
		}
		if err := pprof.StartCPUProfile(profile); err != nil {
			log.Fatal(err)
		}
		io.Copy(io.Discard, os.Stdin)
		pprof.StopCPUProfile()
		os.Exit(0)
	}()
}
