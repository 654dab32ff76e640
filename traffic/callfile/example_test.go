package callfile_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile"
)

// A spreadsheet's export is read with no word on its layout, and written back with a routing.
func Example() {
	const export = `customer;src;dst;Rate (Gbps)
acme;leaf1;leaf2;250
globex;leaf1;leaf3;187,5
`
	file, err := callfile.Read("demands.csv", strings.NewReader(export), callfile.Options{Capacity: "400G"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("load:", file.Calls.InLinks(file.Calls.Load()))
	if err := file.WritePaths(os.Stdout, fabric.Paths{Middle: []int32{0, 1}}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// load: 1.09375
	// customer,ingress,egress,rate,middle,unit
	// acme,leaf1,leaf2,250,0,Gbps
	// globex,leaf1,leaf3,187.5,1,Gbps
}
