package command

import (
	"fmt"
	"strings"
)

func (cmd *command) synopsis() string { return strings.TrimSpace(cmd.title() + " " + cmd.usage) }

// help lists the groups, or the usage of a command or of a @group, as
// redis-cli's HELP does.
func help(c *call) Reply {
	topic := strings.Join(c.rest(), " ")
	topic = upper(topic[:min(len(topic), quoteLimit)])
	var lines []string
	for _, g := range table() {
		if topic == "" {
			lines = append(lines, fmt.Sprintf("  @%-14s %d commands", g.name, len(g.commands)))
		}
		for _, cmd := range g.commands {
			if cmd.run != nil && (topic == upper("@"+g.name) || strings.HasPrefix(cmd.title()+" ", topic+" ")) {
				lines = append(lines, cmd.synopsis())
			}
		}
	}
	if topic == "" {
		lines = append([]string{"HELP <command> shows its arguments, and HELP @<group> those of a group:"}, lines...)
	}
	failIf(len(lines) == 0, "ERR no help for '"+cString(topic)+"'. Try HELP.")
	return Reply{kind: kindProse, text: strings.Join(lines, "\n")}
}

// subcommandHelp is OBJECT HELP and its like.
func subcommandHelp(c *call) Reply {
	parent, _, _ := strings.Cut(c.name, "|")
	c.words = words{parent}
	return arrayOf(strings.Split(help(c).text, "\n"), status)
}
