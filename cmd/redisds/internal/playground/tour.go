package playground

import (
	"strings"

	"github.com/redisds/redisds/cmd/redisds/internal/tour"
)

// A lesson is a topic of the tour, with its pictures as SVG.
type lesson struct {
	Topic string // the topic's own name, even if the request used an alias
	Steps []step
	// Problem says why the input was refused. The steps are then those of the prepared example.
	Problem string
}

type step struct {
	Title  string
	Blocks []block
}

type block struct {
	Text string
	SVGs []string
}

// forPage rewords what the tour says about a terminal.
var forPage = strings.NewReplacer("A ^ marks", "A red outline marks", "A > marks", "A red outline marks", `"redisds tour rehash"`, "the topic rehash")

func tourSteps(r request) (lesson, error) {
	topic, err := tour.Find(r.Topic)
	if err != nil {
		return lesson{}, err
	}
	steps, err := tour.Steps(topic.Name, r.Text, r.Open...)
	l := lesson{Topic: topic.Name}
	if err != nil {
		l.Problem = err.Error()
		steps, err = tour.Steps(topic.Name, "", r.Open...)
	}
	for _, s := range steps {
		drawn := step{Title: s.Title}
		for _, b := range s.Blocks {
			next := block{Text: forPage.Replace(b.Text)}
			for _, d := range b.Pictures {
				next.SVGs = append(next.SVGs, d.SVGWithin(r.Width))
			}
			drawn.Blocks = append(drawn.Blocks, next)
		}
		l.Steps = append(l.Steps, drawn)
	}
	return l, err
}
