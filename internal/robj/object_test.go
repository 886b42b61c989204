package robj

// Only package object has such types, and a linter cannot see that they use these methods.
var _ Value = new(struct {
	Head
	Slot[Hash]
})
