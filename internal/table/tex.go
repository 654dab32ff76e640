package table

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"
	"unicode"
)

var (
	texSigns = strings.NewReplacer(
		`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "&", `\&`, "%", `\%`, "$", `\$`, "#", `\#`, "_", `\_`,
		"~", `\textasciitilde{}`, "^", `\textasciicircum{}`, "<", "$<$", ">", "$>$", "|", "$|$", "[", "{[}", "*", "{*}",
		"–", "--", "−", "$-$", "±", `$\pm$`, "→", `$\to$`, "×", `$\times$`, "⌈", `$\lceil$`, "⌉", `$\rceil$`,
		"≤", `$\le$`, "≥", `$\ge$`, "α", `$\alpha$`, "β", `$\beta$`, "δ", `$\delta$`, "ε", `$\varepsilon$`, "λ", `$\lambda$`, "μ", `$\mu$`, "Δ", `$\Delta$`, "\n", " ",
	)
	texPower = regexp.MustCompile(`(\b\d(?:\.\d+)?|\))e(?:(-)|\+)0*(\d+)\b`)
)

// WriteTeX writes the table as a tabular for LaTeX's booktabs, under a comment. Where it would be wider
// than so many points, its columns go in blocks of that width, one below another.
func (t *Table) WriteTeX(w io.Writer, comment string, width float64) error {
	rows, widths := t.Lines(), make([]int, len(t.Columns))
	for _, row := range rows {
		for column, cell := range row {
			widths[column] = max(widths[column], int(math.Ceil(texWidth(cell))))
		}
	}
	blocks := Fold(rows, widths, t.Keys, int(width))
	body := `\begin{tabular}{` + texRules(blocks[0]) + `\end{tabular}`
	if len(blocks) > 1 {
		var stacked []string
		for _, block := range blocks {
			stacked = append(stacked, fmt.Sprintf(`\begin{tabular*}{%dpt}{@{\extracolsep{\fill}}`, int(width))+texRules(block)+`\end{tabular*}`)
		}
		body = "\\begin{tabular}{@{}c@{}}\n" + strings.Join(stacked, `\\ \noalign{\medskip}`+"\n") + "\n\\end{tabular}"
	}
	_, err := fmt.Fprintf(w, "%% %s\n%% Needs \\usepackage{booktabs}.\n{\\footnotesize\\setlength{\\tabcolsep}{3pt}%%\n%s}%%\n", comment, body)
	return err
}

// texRules returns the rest of a tabular, from its columns on.
func texRules(rows [][]string) string {
	lines := []string{strings.Repeat("r", len(rows[0])) + "}", `\toprule`}
	for i, row := range rows {
		escaped := make([]string, len(row))
		for column, cell := range row {
			escaped[column] = texPower.ReplaceAllString(texSigns.Replace(cell), `$$${1}{\times}10^{${2}${3}}$$`)
		}
		if lines = append(lines, strings.Join(escaped, " & ")+` \\`); i == 0 {
			lines = append(lines, `\midrule`)
		}
	}
	return strings.Join(append(lines, `\bottomrule`, ""), "\n")
}

// texWidth is about that of a cell in 8 pt Computer Modern, with the room around it.
func texWidth(cell string) float64 {
	const around, timesTen = 6, 7 // the second is what a power takes beyond its letters
	points := float64(around + timesTen*len(texPower.FindAllString(cell, -1)))
	for _, letter := range cell {
		switch {
		case strings.ContainsRune(" .,-()fijlrst", letter):
			points += 3.1
		case unicode.IsDigit(letter) || 'a' <= letter && letter <= 'z' && letter != 'm' && letter != 'w':
			points += 4.4
		default:
			points += 6.9
		}
	}
	return points
}
