//go:build !unix

package serve

import "os"

// ignoredSignals is empty here. On Windows, a console that is closed sends SIGTERM.
var ignoredSignals []os.Signal
