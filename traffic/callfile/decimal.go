package callfile

import (
	"fmt"
	"regexp"
	"strings"
)

// A numberReader parses the numbers of one file, and learns its decimal mark.
// 0,25 shows the mark, but 1,234 could be either, so it must wait for the rest.
type numberReader struct {
	mark         byte // '.' or ',', or 0 while unknown
	point, comma evidence
}

type evidence struct {
	isMark       bool // some number can only be read with this as its decimal mark
	doubtful     string
	doubtfulLine int
}

func (r *numberReader) about(separator byte) *evidence {
	if separator == ',' {
		return &r.comma
	}
	return &r.point
}

func otherSeparator(separator byte) byte { return '.' + ',' - separator }

// couldGroup reports whether a lone separator could stand between thousands.
func couldGroup(before int, first byte, after int) bool {
	return after == 3 && before >= 1 && before <= 3 && first != '0'
}

func (r *numberReader) witness(separator byte, doubtful bool, text []byte, line int) {
	if e := r.about(separator); !doubtful {
		e.isMark = true
	} else if e.doubtful == "" {
		e.doubtful, e.doubtfulLine = string(text), line
	}
}

var groupedPattern = regexp.MustCompile(`^(?:[0-9]*|[1-9][0-9]{0,2}(?:[^0-9][0-9]{3})+)$`)

// cutAtMark returns the digits before and after a number's decimal mark.
func (r *numberReader) cutAtMark(body string, line int) (whole, fraction string, err error) {
	mark, doubtful := r.mark, false
	last := strings.LastIndexAny(body, ".,")
	if mark == 0 && last >= 0 {
		mark = body[last]
		if strings.Count(body, string(mark)) > 1 {
			mark = otherSeparator(mark)
		} else {
			doubtful = couldGroup(last, body[0], len(body)-last-1)
		}
	}
	whole, fraction, _ = strings.Cut(body, string(mark))
	if !groupedPattern.MatchString(whole) || strings.Trim(fraction, "0123456789") != "" || whole+fraction == "" {
		if r.mark != 0 && last >= 0 {
			return "", "", fmt.Errorf("%w with %q as the decimal mark", errNotNumber, string(mark))
		}
		return "", "", errNotNumber
	}
	if last >= 0 {
		r.witness(mark, doubtful, []byte(body), line)
	}
	return strings.Map(func(c rune) rune {
		if c < '0' || c > '9' {
			return -1
		}
		return c
	}, whole), fraction, nil
}

// settle judges the doubtful numbers once the whole file is read. They were
// taken for decimals; if the file shows otherwise, it returns the mark to read
// it again with. Semicolons come from places where 1.234 is doubtful too.
func (r *numberReader) settle(v voice, semicolons bool) (again byte, err error) {
	if r.mark != 0 {
		return 0, nil
	}
	var doubt evidence
	switch {
	case r.comma.doubtful != "" && r.point.isMark && !r.comma.isMark:
		return '.', nil
	case r.comma.doubtful != "" && r.point.isMark == r.comma.isMark:
		doubt = r.comma
	case r.point.doubtful != "" && (r.comma.isMark || semicolons && !r.point.isMark):
		doubt = r.point
	default:
		return 0, nil
	}
	separator := doubt.doubtful[len(doubt.doubtful)-4:][:1]
	thousands := strings.Replace(doubt.doubtful, separator, "", 1)
	marks := [2]string{"point", "comma"}
	if separator == "," {
		marks = [2]string{"comma", "point"}
	}
	return 0, v.advise(v.errorf(doubt.doubtfulLine, "%q is ambiguous", doubt.doubtful),
		remedy("a decimal", Decimal.set(marks[0])), remedy(thousands, Decimal.set(marks[1])))
}

// markName returns the mark that the numbers have shown, or "".
func (r *numberReader) markName() string {
	switch {
	case r.mark == ',' || r.mark == 0 && r.comma.isMark:
		return "comma"
	case r.mark == '.' || r.point.isMark || r.point.doubtful != "":
		return "point"
	}
	return ""
}
