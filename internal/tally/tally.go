// Package tally is the switch that makes a transaction count its lookups as hits
// and misses. Redis decides that for each lookup of each command, so package
// command has to reach it, but no user of package db does.
package tally

// A Switch is embedded in a transaction. It has nothing exported, so that gains
// nothing that its users can see.
type Switch struct{ on bool }

func (s *Switch) counts() *bool { return &s.on }

// A Holder is anything that embeds a [Switch].
type Holder interface{ counts() *bool }

// On reports whether h counts its lookups.
func On(h Holder) bool { return *h.counts() }

// Set says whether h counts its lookups from now on.
func Set(h Holder, on bool) { *h.counts() = on }
