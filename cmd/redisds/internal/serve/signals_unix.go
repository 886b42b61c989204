//go:build unix

package serve

import (
	"os"
	"syscall"
)

// ignoredSignals would end the process without a save when its terminal or the pipe of
// its output is closed. Redis ignores them too.
var ignoredSignals = []os.Signal{syscall.SIGHUP, syscall.SIGPIPE}
