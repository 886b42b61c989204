//go:build race || purego

package footprint

const inflated = true
