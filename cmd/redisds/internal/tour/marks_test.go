package tour

import (
	"slices"
	"testing"

	"github.com/redisds/redisds/layout"
)

func markedTexts(d layout.Diagram) (texts []string) {
	for _, r := range d.Rows {
		for _, n := range r.Nodes {
			if n.Marked {
				texts = append(texts, n.Text)
			}
		}
	}
	for _, part := range d.Parts {
		texts = append(texts, markedTexts(part)...)
	}
	return texts
}

// marksByStep returns the text of the marked nodes in each step of a topic.
func marksByStep(t *testing.T, topic, input string) (marks [][]string) {
	steps, err := Steps(topic, input)
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range steps {
		var all layout.Diagram
		for _, b := range s.Blocks {
			all.Parts = append(all.Parts, b.Pictures...)
		}
		marks = append(marks, markedTexts(all))
	}
	return marks
}

func TestTheEndOfARehashMarksOnlyTheKeyThatMoved(t *testing.T) {
	got := marksByStep(t, "rehash", "10 21 32 43 54 10 10 10 10")[9]
	if want := []string{`"43"`}; !slices.Equal(got, want) {
		t.Errorf("the marks are %q, want %q", got, want)
	}
}

func TestASkiplistThatGainsALevelDoesNotMarkItsHead(t *testing.T) {
	const inserts = 8
	marks := slices.Concat(marksByStep(t, "skiplist", "1 2 3 4 5 6 7 8")[:1+inserts]...)
	if !slices.Contains(marks, "L2") || slices.Contains(marks, "head") {
		t.Errorf("the marks are %q, want a second level and no head", marks)
	}
}
