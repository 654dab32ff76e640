package experiments_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/closfab/closfab/experiments"
)

// A sweep of two points, with three trials of two strategies at each. The second run finds them all done.
func Example() {
	const config = `
kind: sizing
trials: 3
fabric: {ports: [2, 4], switches: 4}
strategies: [first-fit, feige-singh]
`
	experiment, err := experiments.Read("small.yaml", strings.NewReader(config))
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "results")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	for range 2 {
		outcome, err := experiment.Run(context.Background(), experiments.Options{Dir: dir})
		if err != nil {
			fmt.Println(err)
			return
		}
		fmt.Printf("ran %d trials, and reused %d\n", outcome.Ran, outcome.Reused)
	}
	// Output:
	// ran 12 trials, and reused 0
	// ran 0 trials, and reused 12
}
