package scan

import (
	"fmt"
	"slices"
	"testing"
)

func TestRecords(t *testing.T) {
	s := Scanner{Rest: []byte("a, b ,\n# note\n\"x,\n\"\"y\",2\n#N/A,1\n\"open"), Delimiter: ','}
	var got []string
	for s.NextData() {
		got = append(got, fmt.Sprintf("%d%q", s.Line, s.Fields[:s.Width()]))
	}
	if want := []string{`1["a" "b"]`, `3["x,\n\"y" "2"]`, `5["#N/A" "1"]`}; !slices.Equal(got, want) || s.Err == nil {
		t.Errorf("got %s, %v", got, s.Err)
	}
}

func TestARecordIsDefusedAndComesBack(t *testing.T) {
	cells := []string{"#a", "=1+1", "-2", "'@x", "b;c"}
	line := AppendRecord(nil, cells)
	back := (&Scanner{}).SplitRow(line)
	if string(line) != `"#a",'=1+1,-2,''@x,"b;c"` || fmt.Sprintf("%s", back) != fmt.Sprint(cells) {
		t.Errorf("%s came back as %q", line, back)
	}
}

func TestDecode(t *testing.T) {
	for data, want := range map[string]string{"\ufeffö\r\n": "ö\n", "\xf6\r": "ö\n", "\xff\xfe\xf6\x00": "ö", "%PDF-1": ""} {
		if text, _, err := Decode([]byte(data)); string(text) != want || (err != nil) != (want == "") {
			t.Errorf("%q gave %q, %v", data, text, err)
		}
	}
}

func TestTheGuardStopsAtTheLimit(t *testing.T) {
	g := guard{size: MaxBytes}
	if _, err := g.Write([]byte{'\n'}); err == nil {
		t.Error("the guard let a byte past the limit")
	}
}
