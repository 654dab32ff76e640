package experiments

import (
	"regexp"
	"slices"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/chart"
	"github.com/closfab/closfab/internal/table"
)

// A labeler gives strategies and mixes the names that a paper has for them. A mix is renamed in the tables. A
// strategy's name decides its look and its guarantee, so it is renamed last, in the words.
type labeler struct {
	config.Labels
	strategies []string
}

func (l labeler) mixes(r kind.Results) *kind.Results {
	column := slices.Index(r.Summary.Columns, "rates")
	if l.Labels == nil || column < 0 {
		return &r
	}
	return figure.Rename(&r, column, l.Of)
}

var namePattern = regexp.MustCompile(`[\pL\d_]([\pL\d_.+-]*[\pL\d_+])?`)

func (l labeler) text(words string) string {
	if l.Labels == nil {
		return words
	}
	return namePattern.ReplaceAllStringFunc(words, func(word string) string {
		if slices.Contains(l.strategies, word) {
			return l.Of(word)
		}
		return word
	})
}

func (l labeler) texts(list []string) []string {
	list = slices.Clone(list)
	for i := range list {
		list[i] = l.text(list[i])
	}
	return list
}

func (l labeler) chart(c *chart.Chart) {
	c.Subtitle, c.Notes = l.text(c.Subtitle), l.texts(c.Notes)
	if c.XLabel == "strategy" {
		c.Categories = l.texts(c.Categories)
	}
	for i := range c.Series {
		c.Series[i].Name = l.text(c.Series[i].Name)
	}
}

// brief leaves the keys alone, one of which may have a strategy's name.
func (l labeler) brief(t *table.Table) *table.Table {
	t.Columns = append(t.Columns[:t.Keys:t.Keys], l.texts(t.Columns[t.Keys:])...)
	return t
}

func (l labeler) summary(t *table.Table) *table.Table {
	column := slices.Index(t.Columns, "strategy")
	labeled := &table.Table{Columns: t.Columns, Rows: slices.Clone(t.Rows), Keys: column + 1}
	for row, cells := range t.Rows {
		if label := l.Of(cells[column]); label != cells[column] {
			labeled.Rows[row] = slices.Replace(slices.Clone(cells), column, column+1, label)
		}
	}
	return labeled
}
