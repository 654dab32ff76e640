package site_test

import (
	"context"
	"log"
	"os"

	"github.com/closfab/closfab/experiments/site"
	"github.com/closfab/closfab/rearrange"
)

// A spine is to be taken out of service. Which calls must move, and in what order?
func Example() {
	files := site.Files{Calls: "testdata/calls.csv", Links: "testdata/cables.csv", From: "testdata/routes.csv"}
	s, err := site.Read(files, site.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := s.FailSwitch("spine3"); err != nil {
		log.Fatal(err)
	}
	problem, err := s.Problem()
	if err != nil {
		log.Fatal(err)
	}
	rerouting, err := problem.Reroute(context.Background(), rearrange.Change{From: s.Previous, Plan: true})
	if err != nil {
		log.Fatal(err)
	}
	if err := s.WritePlan(os.Stdout, rerouting.Plan.Steps); err != nil {
		log.Fatal(err)
	}
	// Output:
	// id,middle,ingress,egress,rate,from,unit
	// web,spine2,leaf-a,leaf-b,40,spine1,Gbps
	// backup,spine1,leaf-a,leaf-b,80,spine3,Gbps
}
