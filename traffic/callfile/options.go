package callfile

import (
	"math/big"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// Limits on input. Past one, reading stops at once.
const (
	MaxBytes    = scan.MaxBytes       // 1 GiB in a file, after decompression
	MaxLine     = scan.MaxLine        // 32 MiB in a line
	MaxColumns  = scan.MaxColumns     // 2²²
	MaxName     = ledger.MaxName      // 1,024 bytes in a switch's name
	MaxDigits   = numeric.MaxDigits   // 100 in a number
	MaxExponent = numeric.MaxExponent // 400 of a number, either way
)

// Options say how to read a file. The zero value reads rates as fractions of a
// link, and works out the layout from the content. What is stated is never guessed.
type Options struct {
	Format    string   // one of [Formats]
	Sheet     string   // of a workbook: its name, or its number from 1
	Delimiter string   // one of [Delimiters]
	Header    string   // the header's line, from 1, or "none"
	Labels    string   // of a matrix or a series: "none", "rows", "columns" or "both"
	Totals    string   // "skip" a row or column that sums the others, or "keep" it as a switch
	Columns   []string // of ingress, egress and rate: names, or numbers from 1
	Decimal   string   // the decimal mark, "point" or "comma"
	Unit      string   // of the rates that have none, such as "Mbps"

	Capacity  string   // of a link, such as "1000" or "400G"
	Load      *big.Rat // scale so that the busiest switch carries so many links
	Split     bool     // cut a demand above one link into link-sized calls
	Piece     string   // cut demands into calls of at most this size, written as a rate is
	KeepLarge bool     // do not refuse a demand above one link: see [File.TooLarge]
	Folded    bool     // drop demands whose two ends have one name
	Ports     int      // hosts on each edge switch, for htsim
	General   bool     // both ends name one set of vertices

	// Links, unless nil, is the fabric that the calls are for. A link is then its fastest cable
	// between switches or, if some call names a host, its fastest cable of all.
	Links *Links

	SnapshotColumn string // makes a table a series, with a snapshot for each value in this column
	Snapshot       int    // for [Read], which of a series, counted from 1

	// ID is the column that identifies a call, by name or by number from 1, or "none". [File.Carry] and plans go by it.
	ID string
	// Status, for [ReadLinks], is the columns that say whether a cable is up, or "none".
	Status []string
	// Tiers, for [ReadLinks], names each tier's switches from the edge up, as in {"leaf*|border*", "spine*"}.
	// Each is a shell's pattern or a range such as "320-339", or several with | between.
	Tiers []string

	// StartUnit, for [ReadFlowsWith], is that of the starts in an htsim connection matrix: "ps", as by default, or "us".
	StartUnit string

	// Spell, unless nil, words a setting in errors and notes the way that the
	// caller's user would give it, such as a flag or a key.
	Spell func(Setting) string
}

// Formats returns the values of [Options.Format].
func Formats() []string { return ledger.Formats() }

// Delimiters returns the values of [Options.Delimiter], which may also be the character itself.
func Delimiters() []string { return ledger.Delimiters() }

// forReading returns the options that turn a file into demands.
func (o Options) forReading() ledger.Options {
	return ledger.Options{
		Format: o.Format, Sheet: o.Sheet, Delimiter: o.Delimiter, Header: o.Header, Labels: o.Labels, Totals: o.Totals,
		Columns: o.Columns, Decimal: o.Decimal, Unit: o.Unit, SnapshotColumn: o.SnapshotColumn, ID: o.ID,
		Folded: o.Folded, General: o.General, Ports: o.Ports, Spell: o.spell,
	}
}

func (o Options) withoutRates() Options {
	o.Capacity, o.Unit, o.Load, o.Split, o.Piece, o.Links = "", "", nil, false, "", nil
	return o
}

func (o Options) spell(s msg.Setting) string {
	if o.Spell == nil {
		return s.String()
	}
	return o.Spell(publicSetting(s))
}
