package script

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A directive is a part of a format, such as %-8.3f.
type directive struct {
	flags     string
	width     int
	precision int // -1 if it has none
	verb      byte
}

func stringFormat(c call) int {
	var text []byte
	format := c.string(1)
	for arg := 2; ; {
		plain, rest, found := strings.Cut(format, "%")
		text = c.add(text, plain)
		if !found {
			return c.bytesResult(text)
		}
		c.work(1)
		format, found = strings.CutPrefix(rest, "%")
		if found {
			text = c.add(text, "%")
			continue
		}
		c.checkArg(arg <= c.GetTop(), arg, "no value")
		text = c.add(text, c.formatArg(arg, c.readDirective(&format)))
		arg++
	}
}

// takeWhile removes the bytes of a set from the start of a text, and returns them.
func takeWhile(text *string, set string) string {
	whole := *text
	*text = strings.TrimLeft(whole, set)
	return whole[:len(whole)-len(*text)]
}

const digits = "0123456789"

func (c call) readDirective(format *string) directive {
	number := func() int {
		text := takeWhile(format, digits)
		if len(text) > 2 {
			c.fail("invalid format (width or precision too long)")
		}
		n, _ := strconv.Atoi(text) // 0 if there are no digits
		return n
	}
	d := directive{flags: takeWhile(format, "-+ #0"), precision: -1}
	if len(d.flags) > 5 {
		c.fail("invalid format (repeated flags)")
	}
	d.width = number()
	if strings.HasPrefix(*format, ".") {
		*format = (*format)[1:]
		d.precision = number()
	}
	if *format != "" {
		d.verb, *format = (*format)[0], (*format)[1:]
	}
	return d
}

func (c call) formatArg(i int, d directive) string {
	switch d.verb {
	case 'd', 'i':
		n := truncate(c.number(i))
		if n == 0 && d.precision == 0 {
			return d.pad(d.plusSign()) // Go would drop the sign with the digit
		}
		return fmt.Sprintf(d.inGo("#", 'd'), n)
	case 'u':
		return fmt.Sprintf(d.inGo("#+ ", 'd'), truncateUnsigned(c.number(i)))
	case 'o', 'x', 'X':
		n := truncateUnsigned(c.number(i))
		if n == 0 && d.has("#") && d.verb == 'o' && d.precision == 0 {
			return d.pad("0")
		}
		if n == 0 {
			return fmt.Sprintf(d.inGo("#+ ", d.verb), n)
		}
		if d.has("#") && d.has("0") && !d.has("-") && d.verb != 'o' && d.precision < 0 {
			d.width = max(d.width-len("0x"), 0) // Go would not count the prefix
		}
		return fmt.Sprintf(d.inGo("+ ", d.verb), n)
	case 'e', 'E', 'f', 'g', 'G':
		return d.formatFloat(c.number(i))
	case 'c':
		return cString(d.pad(string([]byte{byte(truncate(c.number(i)))})))
	case 'q':
		c.needString(2 * len(c.string(i)))
		return `"` + quoter.Replace(c.string(i)) + `"`
	case 's':
		text := c.string(i)
		if d.precision >= 0 {
			text = text[:min(len(text), d.precision)]
		}
		if len(text) >= 100 {
			return text // Lua copies a long string itself, with any NUL
		}
		return d.pad(cString(text))
	}
	c.fail("invalid option '%" + cString(string([]byte{d.verb})) + "' to 'format'")
	return ""
}

var quoter = strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\n", "\\\n", "\r", `\r`, "\x00", `\000`)

func (d directive) has(flag string) bool { return strings.Contains(d.flags, flag) }

// inGo returns the directive for package fmt, without the flags that C ignores.
func (d directive) inGo(ignored string, verb byte) string {
	format := []byte{'%'}
	for _, flag := range []byte(d.flags) {
		if strings.IndexByte(ignored, flag) < 0 {
			format = append(format, flag)
		}
	}
	if d.width > 0 {
		format = strconv.AppendInt(format, int64(d.width), 10)
	}
	if d.precision >= 0 {
		format = strconv.AppendInt(append(format, '.'), int64(d.precision), 10)
	}
	return string(append(format, verb))
}

func (d directive) formatFloat(n float64) string {
	if !math.IsInf(n, 0) && !math.IsNaN(n) {
		if d.precision < 0 {
			d.precision = 6
		}
		return fmt.Sprintf(d.inGo("", d.verb), n)
	}
	word := formatNumber(n, 0)
	if !math.Signbit(n) {
		word = d.plusSign() + word
	}
	if d.verb == 'E' || d.verb == 'G' {
		word = strings.ToUpper(word)
	}
	return d.pad(word)
}

// plusSign returns what comes before a number that is not negative.
func (d directive) plusSign() string {
	switch {
	case d.has("+"):
		return "+"
	case d.has(" "):
		return " "
	}
	return ""
}

// pad counts bytes, where package fmt would count characters.
func (d directive) pad(text string) string {
	padding := strings.Repeat(" ", max(d.width-len(text), 0))
	if d.has("-") {
		return text + padding
	}
	return padding + text
}
