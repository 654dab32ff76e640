package suggest_test

import (
	"fmt"

	"github.com/closfab/closfab/fabric/suggest"
)

func ExampleUnknown() {
	fmt.Println(suggest.Unknown("strategy", "bset", []string{"best", "exact"}))
	// Output: unknown strategy "bset"; did you mean "best"? (valid: best, exact)
}

func ExamplePlural() {
	fmt.Println(suggest.Plural(1, "switch", "switches"))
	fmt.Println(suggest.Plural(2, "switch", "switches"))
	// Output:
	// 1 switch
	// 2 switches
}
