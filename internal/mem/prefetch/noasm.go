//go:build !(amd64 || arm64) || purego

package prefetch

// Of returns an address that is never used.
func Of[T any](*T) Address { return 0 }

// OfString returns an address that is never used.
func OfString(string) Address { return 0 }

// One does nothing.
func One(Address) {}

// Two does nothing.
func Two(a, b Address) {}

// All does nothing.
func All([]Address) {}

// Whole does nothing.
func Whole[T any](*T) {}

// Bytes does nothing.
func Bytes([]byte) {}
