package suggest

import "fmt"

// Plural puts the right form of a noun after a number, as in "1 switch" and "2 switches".
// A number that is not whole comes as it is to be written.
func Plural[N int | int64 | string](number N, one, many string) string {
	text := fmt.Sprint(number)
	if text == "1" {
		return text + " " + one
	}
	return text + " " + many
}
