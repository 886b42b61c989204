package command

import (
	"fmt"
	"slices"
	"strings"
)

func (c *call) synopsis(cmd *command) string {
	return strings.TrimSpace(cmd.title() + " " + show(c.argumentsOf(cmd), " "))
}

// help lists the groups, or the usage of a command or of a @group, as
// redis-cli's HELP does.
func help(c *call) replied {
	return c.reply.verbatim(strings.Join(c.help(strings.Join(c.rest(), " ")), "\n"))
}

func (c *call) help(topic string) (lines []string) {
	topic = upper(topic[:min(len(topic), quoteLimit)])
	for _, g := range groups() {
		offered := slices.DeleteFunc(slices.Clone(g.commands), func(cmd command) bool { return !c.session.mayHave(&cmd) })
		if topic == "" && len(offered) > 0 {
			lines = append(lines, fmt.Sprintf("  @%-14s %d commands", g.name, len(offered)))
		}
		for _, cmd := range offered {
			if cmd.run != nil && (topic == upper("@"+g.name) || strings.HasPrefix(cmd.title()+" ", topic+" ")) {
				lines = append(lines, c.synopsis(&cmd))
			}
		}
	}
	if topic == "" {
		lines = append([]string{"HELP <command> shows its arguments, and HELP @<group> those of a group:"}, lines...)
	}
	failIf(len(lines) == 0, "ERR no help for '"+cString(topic)+"'. Try HELP.")
	return lines
}

// subcommandHelp is the HELP subcommand of any command, such as OBJECT HELP.
func subcommandHelp(c *call) replied { return each(c.reply, c.help(c.parent()), c.reply.status) }
