package tour

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

// A Step is what a reader sees at one time.
type Step struct {
	Title  string
	Blocks []Block
}

// A Block is a paragraph, one picture, or two narrow pictures that go side by side.
type Block struct {
	Text     string
	Pictures []layout.Diagram
}

// A page collects the steps of a topic, and its first error.
type page struct {
	options layout.Options // of every picture
	steps   []Step
	err     error
}

func (p *page) check(err error) { p.err = cmp.Or(p.err, err) }

// step starts the next step.
func (p *page) step(title string) { p.steps = append(p.steps, Step{Title: title}) }

func (p *page) add(b Block) {
	last := &p.steps[len(p.steps)-1]
	last.Blocks = append(last.Blocks, b)
}

// say writes a paragraph. The line breaks of format count as spaces.
func (p *page) say(format string, args ...any) {
	p.add(Block{Text: strings.Join(strings.Fields(fmt.Sprintf(format, args...)), " ")})
}

func (p *page) draw(d layout.Diagram) { p.add(Block{Pictures: []layout.Diagram{d}}) }

func (p *page) drawPair(left, right layout.Diagram) {
	p.add(Block{Pictures: []layout.Diagram{left, right}})
}

// drawChange makes a change, and draws the picture afterwards with what is new marked.
func (p *page) drawChange(picture func(layout.Options) layout.Diagram, change func()) {
	whole := layout.Options{All: true}
	before := picture(whole)
	change()
	p.draw(draw.Compare(before, picture(whole)).Draw(picture, p.options.Open...))
}

// toggle writes a step for each word. The step adds the word if it is absent, and otherwise removes it.
func toggle[T comparable](p *page, words []T, picture func(layout.Options) layout.Diagram, add, remove func(T)) {
	present := map[T]bool{}
	for _, word := range words {
		verb, change := "Add", add
		if present[word] {
			verb, change = "Remove", remove
		}
		present[word] = !present[word]
		p.step(fmt.Sprintf("%s %#v", verb, word))
		p.drawChange(picture, func() { change(word) })
	}
}
