// Package suggest words messages: the error for a name that is not among the valid ones, and a number with its noun.
//
// Give [Unknown] the kind of thing, the name that the user wrote, and the valid names. Give [Plural] a number and
// both forms of a noun.
//
// Unknown suggests the valid name that is the fewest edits away, ignoring case. It allows two edits, or a third of the
// name's length if that is more. A name that was cut short, such as "feige" for "feige-singh", counts as near too.
package suggest
