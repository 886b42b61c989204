package report

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/internal/draw"
)

// WriteJSON writes the summary as one JSON object.
func (s *Summary) WriteJSON(out io.Writer) error {
	e := json.NewEncoder(out)
	e.SetEscapeHTML(false)
	e.SetIndent("", "  ")
	return e.Encode(s)
}

// WriteText writes the summary as tables for a terminal.
func (s *Summary) WriteText(out io.Writer) error {
	w := bufio.NewWriter(out) // which keeps the first error
	for _, line := range s.Lines() {
		w.WriteString(line.Text)
	}
	return w.Flush()
}

// A ReportLine is a line of the text of a summary.
type ReportLine struct {
	Text string    // with its line break
	Key  *KeyUsage // if the line is a key's row in a table
}

// Lines returns the text that [Summary.WriteText] writes.
func (s *Summary) Lines() (lines []ReportLine) {
	w := new(strings.Builder)
	flush := func() {
		for text := range strings.Lines(w.String()) {
			lines = append(lines, ReportLine{Text: text})
		}
		w.Reset()
	}
	fmt.Fprintf(w, "%s, %s\n", draw.Count(s.Total.Keys, "key"), s.origin())
	fmt.Fprintf(w, "In the file  %11s  %s\n", present.FormatBytes(s.Total.File), s.aboutFile())
	fmt.Fprintf(w, "In memory    %11s  %s\n", estimate(s.Total.Memory), s.aboutMemory())
	if caveat := s.caveat(); caveat != "" {
		fmt.Fprintln(w, caveat)
	}
	for _, sec := range s.sections() {
		fmt.Fprintf(w, "\n%s\n", sec.Title)
		sec.writeTable(w)
		flush()
		for i := range sec.keys {
			lines[len(lines)-len(sec.keys)+i].Key = &sec.keys[i]
		}
		if sec.Note != "" {
			fmt.Fprintln(w, sec.Note)
		}
	}
	flush()
	return lines
}

func (s *Summary) origin() string {
	if s.Version == 0 {
		return fmt.Sprintf("from %s, writer %s", s.Input, s.Writer)
	}
	return fmt.Sprintf("version %d, writer %s", s.Version, s.Writer)
}

func (s *Summary) aboutFile() string {
	if s.Version == 0 {
		return "as an RDB file would store the data"
	}
	return fmt.Sprintf("exact: %s of keys and values, after compression", draw.Count(uint64(s.Total.File), "byte"))
}

func (s *Summary) aboutMemory() string {
	return "estimated, as is each figure with ~: " + s.Server + ", 64 bits, jemalloc"
}

func (s *Summary) caveat() string {
	if slices.ContainsFunc(s.Types, func(g Group) bool { return slices.Contains(source.OpaqueTypes, string(g.Name)) }) {
		return "Modules' values, arrays and the like are not decoded: their size in the file stands for their memory."
	}
	return ""
}

// A section is one table of a report. The text and the HTML have the same sections.
type section struct {
	Title    string
	Align    string // l or r, for each column
	Headings []string
	Rows     [][]string
	Shares   []float64 // for a bar beside each row, if the table has bars
	Note     string
	keys     []KeyUsage // one for each row, if the rows are keys
}

func (sec section) writeTable(w io.Writer) {
	if len(sec.Rows) == 0 {
		return
	}
	t := present.NewTable(w, sec.Align+"l", sec.Headings...)
	for i, cells := range sec.Rows {
		if sec.Shares != nil {
			cells = append(cells, bar(sec.Shares[i]))
		}
		t.Row(cells...)
	}
	t.Flush()
}

func estimate(n int64) string { return "~" + present.FormatBytes(n) }

func bar(share float64) string {
	const width, eighths = 24, "▏▎▍▌▋▊▉"
	n := int(share*width*8 + 0.5)
	drawn := strings.Repeat("█", n/8)
	if n%8 > 0 {
		drawn += string([]rune(eighths)[n%8-1])
	}
	return drawn
}

func (s *Summary) sections() []section {
	if s.Total.Keys == 0 {
		return nil
	}
	all := []section{
		s.typeSection(),
		s.groupSection("By encoding", "encoding", s.Encodings),
		s.leaderSection("By key prefix", "prefix", "prefixes", s.Prefixes),
		s.leaderSection("By key pattern", "pattern", "patterns", s.Patterns),
		s.databaseSection(),
		keySection("Largest keys", s.Largest),
	}
	if len(s.Hottest) > 0 {
		all = append(all, s.hottestSection())
	}
	return append(all, s.deadlineSection(), s.savingSection())
}

func (s *Summary) groupSection(title, column string, groups []Group) section {
	sec := section{Title: title, Align: "lrrrr", Headings: []string{column, "keys", "file", "memory", "share"}}
	for _, g := range groups {
		if g.Keys > 0 {
			share := float64(g.Memory) / float64(s.Total.Memory)
			sec.Rows = append(sec.Rows, []string{present.Shorten(string(g.Name)), present.Itoa(g.Keys), present.FormatBytes(g.File), estimate(g.Memory), fmt.Sprintf("~%.0f%%", 100*share)})
			sec.Shares = append(sec.Shares, share)
		}
	}
	return sec
}

func (s *Summary) typeSection() section {
	sec := s.groupSection("By type", "type", s.Types)
	if u := s.HyperLogLogs; u.Keys > 0 {
		sec.Note = fmt.Sprintf("The strings include %s, of %s in memory.", draw.Count(u.Keys, "HyperLogLog"), estimate(u.Memory))
	}
	return sec
}

const allOthers = "(all others)"

func (s *Summary) leaderSection(title, column, plural string, l Leaders) section {
	var groups []Group
	for _, g := range l.Groups {
		name := present.Display(string(g.Name))
		if g.Name == "" && column == "prefix" {
			name = "(no prefix)"
		}
		groups = append(groups, Group{Name: present.Text(name), Usage: g.Usage})
	}
	sec := s.groupSection(title, column, append(groups, Group{Name: allOthers, Usage: l.Others}))
	if l.LowerBounds {
		sec.Note = "There were too many " + plural + " to count them all, so these figures are lower bounds."
	}
	return sec
}

func (s *Summary) databaseSection() section {
	var groups []Group
	for _, d := range s.Databases {
		groups = append(groups, Group{Name: present.Text(present.Itoa(d.Number)), Usage: d.Usage})
	}
	return s.groupSection("By database", "database", groups)
}

func keySection(title string, keys []KeyUsage) section {
	sec := section{Title: title, Align: "rlllrrr", Headings: []string{"database", "key", "type", "encoding", "elements", "file", "memory"}, keys: keys}
	for _, k := range keys {
		sec.Rows = append(sec.Rows, []string{
			present.Itoa(k.Database), present.Shorten(present.Display(string(k.Key))), k.Type, k.Encoding, present.Itoa(k.Elements), present.FormatBytes(k.File), estimate(k.Memory),
		})
	}
	return sec
}

func (s *Summary) hottestSection() section {
	sec := keySection("Hottest keys", s.Hottest)
	sec.Align, sec.Headings = sec.Align+"r", append(sec.Headings, "counter")
	sec.Note = "The counter is that of OBJECT FREQ. It grows with the logarithm of the accesses, up to 255."
	if s.Hottest[0].Frequency == nil {
		sec.Title, sec.Headings[len(sec.Headings)-1], sec.Note = "Keys that were used last", "idle", ""
	}
	for i, k := range s.Hottest {
		if k.Frequency != nil {
			sec.Rows[i] = append(sec.Rows[i], present.Itoa(int(*k.Frequency)))
		} else {
			sec.Rows[i] = append(sec.Rows[i], present.Itoa(*k.IdleSeconds)+" s")
		}
	}
	return sec
}

func (s *Summary) deadlineSection() section {
	from := "now, as the file does not say when it was saved"
	if s.Saved != nil {
		from = "when the file was saved, " + s.Saved.Format(time.RFC3339)
	}
	sec := s.groupSection("Deadlines, from "+from, "deadline", s.Deadlines)
	if s.TimedFields > 0 {
		sec.Note = fmt.Sprintf("Hashes also have deadlines on %s.", draw.Count(s.TimedFields, "field"))
	}
	return sec
}

func (s *Summary) savingSection() section {
	sec := section{
		Title: fmt.Sprintf("Just past a threshold: within %d times its default", nearFactor),
		Align: "lrrrr", Headings: []string{"setting", "default", "raise to", "keys", "would save"},
		Note: "The file does not record the server's settings. A raised one applies from the next load.",
	}
	if len(s.Savings) == 0 {
		sec.Note = "No values are just past a threshold."
	}
	for _, saving := range s.Savings {
		keys, bytes := present.Itoa(saving.Keys), estimate(saving.Memory)
		if len(saving.Settings) == 0 {
			sec.Rows = append(sec.Rows, []string{"none: a " + saving.Type + " that has shrunk is packed on loading", "", "", keys, bytes})
		}
		for i, setting := range saving.Settings {
			if i > 0 {
				setting.Name, keys, bytes = "  with "+setting.Name, "", ""
			}
			sec.Rows = append(sec.Rows, []string{setting.Name, present.Itoa(setting.Default), present.Itoa(setting.RaiseTo), keys, bytes})
		}
	}
	return sec
}
