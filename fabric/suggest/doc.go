// Package suggest words messages: the error for a name that is not among the valid ones, and a number with its noun.
//
// Give [Unknown] the kind of thing, the name that the user wrote, and the valid names. Give [Plural] a number and
// both forms of a noun.
package suggest
