package chart

import (
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/plot/font"
)

// hasGlyph reports whether a character can be drawn. The PDF writer takes none above U+FFFF.
func hasGlyph(c rune) bool {
	index, err := fonts().Lookup(typeface, font.Points(10)).Face.GlyphIndex(nil, c)
	return err == nil && index != 0 && c <= 0xffff
}

// isText is false of the characters that XML forbids, and of other controls.
func isText(c rune) bool { return !unicode.IsControl(c) && c != 0xfffe && c != 0xffff }

// withText returns a copy of the chart in which all text has gone through a mapping, as [strings.Map] takes it.
func (c *Chart) withText(mapping func(rune) rune) *Chart {
	d := *c
	d.Notes, d.Categories = slices.Clone(c.Notes), slices.Clone(c.Categories)
	d.Levels = slices.Clone(c.Levels)
	d.Series, d.References, d.Marks = slices.Clone(c.Series), slices.Clone(c.References), slices.Clone(c.Marks)
	texts := []*string{&d.Title, &d.Subtitle, &d.XLabel, &d.YLabel, &d.LevelLabel, &d.Blank}
	for _, list := range [][]string{d.Notes, d.Categories, d.Levels} {
		for i := range list {
			texts = append(texts, &list[i])
		}
	}
	for i := range d.Series {
		texts = append(texts, &d.Series[i].Name)
	}
	for i := range d.References {
		texts = append(texts, &d.References[i].Name)
	}
	for i := range d.Marks {
		texts = append(texts, &d.Marks[i].Name)
	}
	for _, text := range texts {
		*text = strings.Map(mapping, *text)
	}
	return &d
}

// drawableIn returns the chart with only the characters that a format can show. An SVG's reader has other fonts to fall back on.
func (c *Chart) drawableIn(format string) *Chart {
	return c.withText(func(char rune) rune {
		switch {
		case !isText(char):
			return ' '
		case format != "svg" && !hasGlyph(char):
			return unicode.ReplacementChar
		}
		return char
	})
}

// MissingGlyphs returns the characters of the chart that its font lacks, in order.
func (c *Chart) MissingGlyphs() (missing []rune) {
	c.withText(func(char rune) rune {
		if isText(char) && !hasGlyph(char) && !slices.Contains(missing, char) {
			missing = append(missing, char)
		}
		return char
	})
	return missing
}
