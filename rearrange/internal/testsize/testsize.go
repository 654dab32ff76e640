// Package testsize lets tests run quickly by default, and at length where CLOSFAB_TEST_LONG is 1.
package testsize

import "os"

// Of returns the size that was asked for.
func Of[T any](quick, long T) T {
	if os.Getenv("CLOSFAB_TEST_LONG") == "1" {
		return long
	}
	return quick
}
