package layout

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// An image's text is in a monospaced font, so its width follows from its columns.
const (
	lineHeight = 16
	baseline   = 12 // from the top of a line
)

// columnWidth returns the width of a column in a style, in tenths of a pixel.
func columnWidth(class string) int {
	if class == "small" || class == "label" {
		return 61
	}
	return 73
}

func textWidth(text, class string) int { return (columnsOf(text)*columnWidth(class) + 9) / 10 }

func columnsIn(width int, class string) int { return max(width*10/columnWidth(class), 2) }

// columnsOf returns the columns that text takes, or a little more. It allows two
// for each character of a script that a monospaced font may not have.
func columnsOf(text string) (n int) {
	const firstHebrew = 0x590 // Latin, Greek and Cyrillic come before it
	for _, r := range text {
		switch {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case r < firstHebrew:
			n++
		default:
			n += 2
		}
	}
	return n
}

// breakLines breaks readable text into lines of at most n columns, at spaces if it
// can and otherwise between characters.
func breakLines(text string, n int) (lines []string) {
	start, used, space := 0, 0, -1
	for i, r := range text {
		if r == ' ' {
			space = i
		}
		size := columnsOf(string(r))
		used += size
		switch {
		case used <= n || i == start:
		case space > start:
			lines, start = append(lines, text[start:space]), space+1
			used = columnsOf(text[start : i+utf8.RuneLen(r)])
		default:
			cut := i
			slash := strings.LastIndexByte(text[:i], '\\')
			if slash > start && i-slash < len(`\xff`) {
				cut = slash // keep an escape in one piece
			}
			lines, start, used = append(lines, text[start:cut]), cut, columnsOf(text[cut:i])+size
		}
	}
	if start < len(text) {
		lines = append(lines, text[start:])
	}
	return lines
}

// readable returns s as an image shows it. Characters of any script are shown as
// themselves. Control characters and invalid bytes are escaped.
func readable(s string) string {
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if isShown(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(escape(s[:size]))
		}
		s = s[size:]
	}
	return b.String()
}

func isShown(r rune) bool {
	const nonJoiner, joiner, leftToRight = '\u200c', '\u200d', '\u200e'
	return unicode.IsGraphic(r) && r != utf8.RuneError || r == nonJoiner || r == joiner || r == leftToRight
}
