package robj

import "math/bits"

// A CommandSet is a set of the releases that added commands and options. A profile has
// those of its own release and of its ancestors. A command names the releases that added
// it, which are two if Redis and Valkey each did. It names none if every profile has it.
type CommandSet uint8

// The releases. Each stands for all that came since the profile before it.
const (
	Commands62 CommandSet = 1 << iota
	Commands72
	Commands74 // Valkey has these too
	Commands88
	CommandsValkey91
)

// Has reports whether a profile with the commands s has one that the given releases added.
func (s CommandSet) Has(since CommandSet) bool { return since == 0 || s&since != 0 }

// oldestFirst lists the profiles that added commands, in the order of the releases above.
var oldestFirst = [...]Profile{Redis62, Redis72, Redis74, Redis88, Valkey91}

// CommandsAddedIn returns the release of the profile with the given name, or 0.
func CommandsAddedIn(name string) CommandSet {
	for i, p := range oldestFirst {
		if p.String() == name {
			return 1 << i
		}
	}
	return 0
}

// NeedsProfile is the cause of the error for a command or an option that only another
// profile has. The prompt finds it with errors.As.
type NeedsProfile struct{ Since CommandSet }

// Profile returns a profile that has the command, as --profile names it.
func (e NeedsProfile) Profile() string { return oldestFirst[bits.Len8(uint8(e.Since))-1].String() }

// After returns a release of Redis that is too old for the command.
func (e NeedsProfile) After() string {
	switch e.Since {
	case Commands62:
		return Redis30.String()
	case Commands72:
		return Redis62.String()
	}
	return Redis72.String()
}

func (e NeedsProfile) Error() string { return "this needs the profile " + e.Profile() }
