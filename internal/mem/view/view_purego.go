//go:build purego

package view

// String returns a copy of p.
func String(p []byte) string { return string(p) }

// Bytes returns a copy of s.
func Bytes(s string) []byte { return []byte(s) }
