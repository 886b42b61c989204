//go:build purego

package view

import "reflect"

// Shares reports whether the conversions share memory.
const Shares = false

// String returns a copy of p.
func String(p []byte) string { return string(p) }

// Bytes returns a copy of s.
func Bytes(s string) []byte { return []byte(s) }

// Address avoids reflect.Value.Pointer, which would move every caller's argument to the heap.
func Address(p *byte) uintptr { return uintptr(reflect.ValueOf(p).UnsafePointer()) }
