//go:build !purego

// Package view converts between strings and bytes without a copy. Under the purego
// tag it copies.
package view

import "unsafe"

// Shares reports whether the conversions share memory.
const Shares = true

// String returns p as a string. p must not change while the string is in use.
func String(p []byte) string { return unsafe.String(unsafe.SliceData(p), len(p)) }

// Bytes returns the bytes of s, which must not be changed.
func Bytes(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

// Address returns where a byte is in memory.
func Address(p *byte) uintptr { return uintptr(unsafe.Pointer(p)) }
