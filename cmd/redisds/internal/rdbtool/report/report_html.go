package report

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/internal/draw"
)

var (
	//go:embed page/report.html
	pageTemplate string
	//go:embed page/report.css
	pageStyle string
	//go:embed page/treemap.js
	pageScript string
)

// A tile is a rectangle of the treemap. page/treemap.js has the same type.
type tile struct {
	Name string `json:"name"`
	Usage
	About    string `json:"about,omitempty"` // a key's type and encoding
	IsRest   bool   `json:"isRest,omitempty"`
	Children []tile `json:"children,omitempty"`
}

// withRest adds a child for the part of the tile that the other children do not
// cover.
func (t tile) withRest(name string) tile {
	rest := t.Usage
	for _, child := range t.Children {
		rest = rest.minus(child.Usage)
	}
	if rest.Keys > 0 {
		t.Children = append(t.Children, tile{Name: name, Usage: rest, IsRest: true})
	}
	return t
}

// tree returns the tiles: databases, their patterns, and the largest keys of each.
func (s *Summary) tree() tile {
	root := tile{Name: "All keys", Usage: s.Total}
	for _, d := range s.Databases {
		database := tile{Name: "Database " + present.Itoa(d.Number), Usage: d.Usage}
		for _, g := range d.Patterns.Groups {
			pattern := tile{Name: present.Display(string(g.Name)), Usage: g.Usage}
			for _, k := range g.Largest {
				about := k.Type + ", " + k.Encoding
				if k.HyperLogLog {
					about = "HyperLogLog"
				}
				pattern.Children = append(pattern.Children, tile{Name: present.Display(string(k.Key)), Usage: Usage{1, k.File, k.Memory}, About: about})
			}
			database.Children = append(database.Children, pattern.withRest("(smaller keys)"))
		}
		root.Children = append(root.Children, database.withRest(allOthers))
	}
	return root
}

// WriteHTML writes the summary as one page that needs no network. The title is most
// often the name of the file.
func (s *Summary) WriteHTML(out io.Writer, title string) error {
	page, err := template.New("report").Funcs(template.FuncMap{
		"isRight": func(align string, column int) bool { return align[column] == 'r' },
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	// The page's policy lets this one script run, and lets nothing be fetched.
	// A browser hashes it with Unix line ends, whatever a checkout has.
	hash := sha256.Sum256([]byte(strings.ReplaceAll(pageScript, "\r\n", "\n")))
	return page.Execute(out, struct {
		Title, Origin, Caveat                      string
		Keys, File, AboutFile, Memory, AboutMemory string
		Sections                                   []section
		Tree                                       tile
		Style                                      template.CSS
		Script                                     template.JS
		ScriptHash                                 string
	}{
		present.Display(title), s.origin(), s.caveat(),
		draw.Count(s.Total.Keys, "key"), present.FormatBytes(s.Total.File), s.aboutFile(), estimate(s.Total.Memory), s.aboutMemory(),
		s.sections(), s.tree(),
		template.CSS(pageStyle), template.JS(pageScript), base64.StdEncoding.EncodeToString(hash[:]),
	})
}
