package table

import "unicode/utf8"

// ColumnGap is the room between two columns, in letters.
const ColumnGap = 2

// ColumnWidths returns that of each column, in letters.
func ColumnWidths(rows [][]string) (widths []int) {
	for _, row := range rows {
		for column, cell := range row {
			if column == len(widths) {
				widths = append(widths, 0)
			}
			widths[column] = max(widths[column], utf8.RuneCountInString(cell)+ColumnGap)
		}
	}
	return widths
}

// Fold returns tables that each start with the first keys columns, and take as many others as fit in a width: at least one.
func Fold(rows [][]string, widths []int, keys, room int) (blocks [][][]string) {
	for _, width := range widths[:keys] {
		room -= width
	}
	for first := keys; first < len(widths) || blocks == nil; {
		end, used := first, 0
		for ; end < len(widths) && (end == first || used+widths[end] <= room); end++ {
			used += widths[end]
		}
		block := make([][]string, len(rows))
		for i, row := range rows {
			block[i] = append(row[:keys:keys], row[first:end]...)
		}
		blocks, first = append(blocks, block), end
	}
	return blocks
}
