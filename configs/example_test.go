package configs_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/closfab/closfab/configs"
)

// A shipped experiment's first line says what it is about.
func Example() {
	text, ok := configs.Text("bounds")
	if !ok {
		log.Fatal("the shipped experiments are ", configs.Names())
	}
	summary, _, _ := strings.Cut(string(text), "\n")
	fmt.Println(summary)
	// Output: # Middle switches used on full ports, against the known bounds
}
