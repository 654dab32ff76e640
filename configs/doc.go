// Package configs holds the shipped experiments, so that an installed binary has them.
//
// [Names] lists them, and [Text] gives one's YAML, to show or to copy and edit. To run one, give its name to Load in
// package experiments.
//
// They are the YAML files of this folder, embedded when the program is built. Each is named after its file.
package configs
