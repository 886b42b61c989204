//go:build purego

package view

// Shares reports whether the conversions share memory.
const Shares = false

// String returns a copy of p.
func String(p []byte) string { return string(p) }

// Bytes returns a copy of s.
func Bytes(s string) []byte { return []byte(s) }
