// Package container holds what every container needs to behave as a Go
// programmer expects: JSON in both directions, and a short text for package fmt. It
// also has the ends of a range, and the default generator.
//
// A container uses it in this way:
//
//   - MarshalJSON and String have value receivers. Otherwise a container that
//     is held by value in a struct would be written as {}. Both must only read,
//     and must work on the zero value.
//   - UnmarshalJSON first decodes all of the input into a slice, and only then
//     replaces the contents, so an error changes nothing. If [IsNull] is true
//     it does nothing, as package json asks.
//   - A zero container has no hash or comparison function. UnmarshalJSON takes
//     one from [DefaultHash] or [DefaultCompare].
//
// Elements are written as package json writes them, with two exceptions. A
// string that is not UTF-8 becomes {"base64":"..."}, and a float that JSON has
// no number for becomes "inf", "-inf" or "nan".
//
// A generic function here is compiled again for each type of element, in each package
// that uses a container. So it only passes its elements to a function that is not
// generic. It passes them as interface values, and that function is never inlined,
// because a package that can reach [reflect.Value] compiles 57 wrappers for its methods.
package container
