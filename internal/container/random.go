package container

import "math/rand/v2"

// Rand returns r, or if r is nil a generator that draws from the runtime's
// source and is safe for concurrent use.
func Rand(r *rand.Rand) *rand.Rand {
	if r == nil {
		return defaultRand
	}
	return r
}

var defaultRand = rand.New(runtimeSource{})

type runtimeSource struct{}

func (runtimeSource) Uint64() uint64 { return rand.Uint64() }
