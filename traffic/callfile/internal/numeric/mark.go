package numeric

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// A Reader parses the numbers of one file, and learns its decimal mark.
// 0,25 shows the mark, but 1,234 could be either, so it must wait for the rest.
type Reader struct {
	Mark         byte // '.' or ',', or 0 while unknown
	point, comma evidence
}

type evidence struct {
	isMark       bool // some number can only be read with this as its decimal mark
	doubtful     string
	doubtfulLine int
}

func (r *Reader) about(separator byte) *evidence {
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

func (r *Reader) witness(separator byte, doubtful bool, text []byte, line int) {
	if e := r.about(separator); !doubtful {
		e.isMark = true
	} else if e.doubtful == "" {
		e.doubtful, e.doubtfulLine = string(text), line
	}
}

var groupedPattern = regexp.MustCompile(`^(?:[0-9]*|[1-9][0-9]{0,2}(?:[^0-9][0-9]{3})+)$`)

// cutAtMark returns the digits before and after a number's decimal mark.
func (r *Reader) cutAtMark(body string, line int) (whole, fraction string, err error) {
	mark, doubtful := r.Mark, false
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
		if r.Mark != 0 && last >= 0 {
			return "", "", fmt.Errorf("%w with %q as the decimal mark", ErrNotNumber, string(mark))
		}
		return "", "", ErrNotNumber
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

// Settle judges the doubtful numbers once the whole file is read. They were
// taken for decimals; if the file shows otherwise, it returns the mark to read
// it again with. Semicolons come from places where 1.234 is doubtful too.
func (r *Reader) Settle(v msg.Reporter, semicolons bool) (again byte, err error) {
	if r.Mark != 0 {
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
	return 0, v.Advise(v.Errorf(doubt.doubtfulLine, "%q is ambiguous", doubt.doubtful),
		msg.Suggest("a decimal", msg.Set(msg.Decimal, marks[0])), msg.Suggest(thousands, msg.Set(msg.Decimal, marks[1])))
}

// MarkName returns the mark that the numbers have shown, or "".
func (r *Reader) MarkName() string {
	switch {
	case r.Mark == ',' || r.Mark == 0 && r.comma.isMark:
		return "comma"
	case r.Mark == '.' || r.point.isMark || r.point.doubtful != "":
		return "point"
	}
	return ""
}

// Guess words what was assumed of a doubtful number, or returns "". The file
// was read again if settle said to. Tabs, too, come from places where 1.234 is doubtful.
func (r *Reader) Guess(readAgain, tabs bool) string {
	switch {
	case readAgain:
		return "the comma in " + r.comma.doubtful + " separates thousands, since other rates have decimal points"
	case r.Mark == 0 && r.comma.doubtful != "":
		return r.comma.doubtful + " is a decimal, since other rates have decimal commas"
	case r.Mark == 0 && tabs && r.point.doubtful != "" && !r.point.isMark:
		return r.point.doubtful + " is a decimal, and not thousands"
	}
	return ""
}
