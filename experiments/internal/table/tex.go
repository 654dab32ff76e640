package table

import (
	"io"
	"regexp"
	"strings"
)

var (
	texSigns = strings.NewReplacer(
		`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "&", `\&`, "%", `\%`, "$", `\$`, "#", `\#`, "_", `\_`,
		"~", `\textasciitilde{}`, "^", `\textasciicircum{}`, "<", "$<$", ">", "$>$", "|", "$|$", "[", "{[}", "*", "{*}",
		"–", "--", "−", "$-$", "±", `$\pm$`, "→", `$\to$`, "×", `$\times$`, "\n", " ",
	)
	texPower = regexp.MustCompile(`\b(\d(?:\.\d+)?)e(?:(-)|\+)0*(\d+)\b`)
)

// WriteTeX writes the table as a tabular for LaTeX's booktabs, under a comment.
func (t *Table) WriteTeX(w io.Writer, comment string) error {
	line := func(cells []string) string {
		escaped := make([]string, len(cells))
		for i, cell := range cells {
			escaped[i] = texPower.ReplaceAllString(texSigns.Replace(cell), `$$${1}\times10^{${2}${3}}$$`)
		}
		return strings.Join(escaped, " & ") + ` \\`
	}
	lines := []string{"% " + comment, `% Needs \usepackage{booktabs}.`, `\begin{tabular}{` + strings.Repeat("r", len(t.Columns)) + "}", `\toprule`, line(t.Columns), `\midrule`}
	for _, row := range t.Rows {
		lines = append(lines, line(row))
	}
	_, err := io.WriteString(w, strings.Join(append(lines, `\bottomrule`, `\end{tabular}`, ""), "\n"))
	return err
}
