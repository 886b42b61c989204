//go:build (amd64 || arm64) && !purego

package prefetch

import "unsafe"

// Of returns the address of the variable that p points to.
func Of[T any](p *T) Address { return Address(uintptr(unsafe.Pointer(p))) }

// OfString returns the address of the first byte of s.
func OfString(s string) Address { return Of(unsafe.StringData(s)) }

// One starts loading the cache line at an address.
func One(address Address)

// Two starts loading the cache lines at two addresses, for the cost of one call.
func Two(a, b Address)

// All starts loading the cache line at each address.
//
//go:noescape
func All(addresses []Address)

// Whole starts loading every cache line of the variable that p points to, up to
// the first 2 KB.
func Whole[T any](p *T) { span(Of(p), min(unsafe.Sizeof(*p), 2048)) }

// Bytes starts loading every cache line of p, which must not be empty.
func Bytes(p []byte) { span(Of(&p[0]), uintptr(len(p))) }

func span(address Address, size uintptr)
