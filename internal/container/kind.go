package container

import "reflect"

// KindOf returns the kind of T.
func KindOf[T any]() reflect.Kind { return kindAt((*T)(nil)) }

//go:noinline
func kindAt(pointer any) reflect.Kind { return reflect.TypeOf(pointer).Elem().Kind() }

// IsInteger reports whether a kind is that of an integer type.
func IsInteger(kind reflect.Kind) bool { return reflect.Int <= kind && kind <= reflect.Uintptr }
