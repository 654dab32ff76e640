// Package configs holds the shipped experiments, so that an installed binary has them.
//
// [Names] lists them, and [Text] gives one's YAML, to show or to copy and edit. To run one, give its name to Load in
// package experiments.
package configs
