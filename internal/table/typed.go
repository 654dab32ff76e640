package table

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// Typed returns a table's rows as structs, and parses them only once. The table must not change afterwards.
//
// Each field has a tag such as `column:"middle"`. A string takes the cell as it is written. A float64 is NaN
// where the table has no finite number, as when an older release wrote it. A bool's tag has the text that makes it true: "trusted=0".
func Typed[Row any](t *Table) []Row {
	if rows, isParsed := t.typed.([]Row); isParsed {
		return rows
	}
	rows := make([]Row, len(t.Rows))
	for field := range reflect.TypeFor[Row]().Fields() {
		name, yes, _ := strings.Cut(field.Tag.Get("column"), "=")
		own, low, high := t.reader(name), t.reader(name+"_low"), t.reader(name+"_high")
		for i := range rows {
			switch value := reflect.ValueOf(&rows[i]).Elem().FieldByIndex(field.Index).Addr().Interface().(type) {
			case *float64:
				*value = number(own(i))
			case *bool:
				*value = own(i) == yes
			case *string:
				*value = own(i)
			case *Estimate:
				*value = Estimate{number(own(i)), number(low(i)), number(high(i))}
			}
		}
	}
	t.typed = rows
	return rows
}

// An Estimate is a column with its limits, which are NAME_low and NAME_high.
type Estimate struct{ Value, Low, High float64 }

func (t *Table) reader(name string) func(row int) string {
	column := slices.Index(t.Columns, name)
	if column < 0 {
		return func(int) string { return "" }
	}
	return func(row int) string { return t.Rows[row][column] }
}

func number(cell string) float64 {
	x, err := strconv.ParseFloat(cell, 64)
	if err != nil || math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}
