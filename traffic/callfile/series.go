package callfile

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"math/big"
	"os"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/cablings"
	"github.com/closfab/closfab/traffic/callfile/internal/formats"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// A Series is snapshots of traffic in order of time. [Options.Load] scales them
// all alike, so that the busiest switch of the busiest snapshot carries it.
type Series struct {
	opts      Options
	reading   ledger.Options
	links     *cablings.Links // of the options, as they are for these calls
	snapshots []*ledger.Snapshot
	demands   int
	digests   []string

	capacity *numeric.Number // nil without the option
	piece    *numeric.Number // likewise
	step     *big.Rat        // nil, or a further amount that must be a whole number of units
	scale    *big.Rat        // that brings the peak to Options.Load
}

// newSeries returns a series with no snapshot yet.
func newSeries(opts Options) *Series {
	s := &Series{opts: opts, reading: opts.forReading()}
	if opts.Links != nil {
		s.links = &opts.Links.list
		s.reading.UnitYields, s.reading.Hosts = s.links.TookUnit, s.links.NumberedHosts()
	}
	return s
}

// add reads a file, and appends its snapshots.
func (s *Series) add(path string, r io.Reader, about ledger.Subject) (*ledger.Pass, error) {
	p, err := formats.Read(path, r, s.reading, about, fabric.MaxCalls-s.demands)
	if err != nil {
		return nil, err
	}
	s.snapshots = append(s.snapshots, p.Snapshots...)
	s.demands += p.Demands
	return p, nil
}

// ReadSeries reads the snapshots in some files, each of which holds one or more.
func ReadSeries(paths []string, opts Options) (_ *Series, err error) {
	defer publish(&err)
	s := newSeries(opts)
	for _, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		hash := sha256.New()
		_, err = s.add(path, io.TeeReader(file, hash), ledger.Calls)
		if err := cmp.Or(err, file.Close()); err != nil {
			return nil, err
		}
		s.digests = append(s.digests, hex.EncodeToString(hash.Sum(nil)))
	}
	return s, s.prepare()
}

// Digests returns, for each file, the SHA-256 of the very bytes that were parsed.
func (s *Series) Digests() []string { return slices.Clone(s.digests) }

// WithLoad returns the same snapshots under another [Options.Load].
func (s *Series) WithLoad(load *big.Rat) (_ *Series, err error) {
	defer publish(&err)
	scaled := *s
	scaled.opts.Load = load
	return &scaled, scaled.prepare()
}

// Len returns the number of snapshots.
func (s *Series) Len() int { return len(s.snapshots) }

// prepare works out what all snapshots share.
func (s *Series) prepare() error {
	v := msg.Reporter{Spell: s.opts.spell}
	if s.opts.Capacity != "" {
		capacity, err := numeric.ParseOption(s.opts.Capacity)
		if err != nil {
			return v.Errorf(0, "%s %v", msg.Capacity, err)
		}
		if capacity.Rat().Sign() <= 0 || capacity.Measure == numeric.OfLink {
			return v.Errorf(0, "%s is not a positive amount, such as 1000 or 400G", msg.Set(msg.Capacity, s.opts.Capacity))
		}
		s.capacity = &capacity
	}
	if err := cmp.Or(s.takeLinks(v), s.takePiece(v)); err != nil {
		return err
	}
	s.scale = big.NewRat(1, 1)
	if s.opts.Load == nil {
		return nil
	}
	if s.opts.Load.Sign() <= 0 {
		return v.Errorf(0, "%s is not positive", msg.Set(msg.Load, fabric.FormatRate(s.opts.Load)))
	}
	peak := new(big.Rat)
	for _, snapshot := range s.snapshots {
		sizes, err := s.denominationsInLinks(snapshot)
		if err != nil {
			return err
		}
		load, err := snapshot.Load(sizes)
		if err != nil {
			return err
		}
		if load.Cmp(peak) > 0 {
			peak = load
		}
	}
	if peak.Sign() > 0 {
		s.scale = peak.Quo(s.opts.Load, peak)
	}
	return nil
}

func (s *Series) takePiece(v msg.Reporter) error {
	if s.opts.Piece == "" {
		return nil
	}
	piece, err := numeric.ParseOption(s.opts.Piece)
	if err != nil || piece.Rat().Sign() <= 0 {
		return v.Errorf(0, "%s is not a positive amount, such as 0.25 or 100G", msg.Set(msg.Piece, s.opts.Piece))
	}
	s.piece = &piece
	return nil
}

// linkSpeed returns the bit/s in a link, or nil.
func (s *Series) linkSpeed(source *ledger.Snapshot) *big.Rat {
	switch {
	case s.capacity != nil && s.capacity.Unit != nil:
		return s.capacity.Rat()
	case s.capacity != nil && source.Unit != nil:
		return new(big.Rat).Mul(s.capacity.Rat(), source.Unit)
	}
	return nil
}

// pieceInLinks returns the size of the largest call.
func (s *Series) pieceInLinks(source *ledger.Snapshot) (*big.Rat, error) {
	whole := big.NewRat(1, 1)
	if s.piece == nil {
		return whole, nil
	}
	links := [...]*big.Rat{numeric.Bare: s.bareLink(), numeric.BitsPerSecond: s.linkSpeed(source), numeric.OfLink: whole}
	link := links[s.piece.Measure]
	if link == nil {
		return nil, source.Errorf(0, "%s is a speed, so give a link's as one, as in %s",
			msg.Set(msg.Piece, s.opts.Piece), msg.Set(msg.Capacity, "400G"))
	}
	if piece := new(big.Rat).Quo(s.piece.Rat(), link); piece.Cmp(whole) < 0 {
		return piece, nil
	}
	return whole, nil
}

// bareLink returns the capacity as a bare number: 400 for 400G.
func (s *Series) bareLink() *big.Rat {
	if s.capacity == nil {
		return big.NewRat(1, 1)
	}
	link := s.capacity.Rat()
	if s.capacity.Unit != nil {
		link.Quo(link, s.capacity.Unit)
	}
	return link
}

// denominationsInLinks returns the size of each denomination, in links.
func (s *Series) denominationsInLinks(snapshot *ledger.Snapshot) ([]*big.Rat, error) {
	link := [numeric.Measures]*big.Rat{numeric.Bare: s.bareLink(), numeric.OfLink: big.NewRat(1, 1)}
	switch {
	case s.capacity != nil:
		link[numeric.BitsPerSecond] = s.capacity.Rat()
		if snapshot.Unit != nil && s.capacity.Unit != nil {
			link[numeric.Bare] = new(big.Rat).Quo(s.capacity.Rat(), snapshot.Unit)
		} else if snapshot.Unit != nil {
			link[numeric.BitsPerSecond].Mul(link[numeric.BitsPerSecond], snapshot.Unit)
		}
	case s.opts.Load == nil && snapshot.Unit != nil:
		link[numeric.Bare] = nil
	case snapshot.Unit != nil:
		// The scale is arbitrary here, but must be alike for every file of a series.
		link[numeric.Bare], link[numeric.BitsPerSecond] = new(big.Rat).Inv(snapshot.Unit), big.NewRat(1, 1)
	case s.opts.Load != nil && !snapshot.Has(numeric.Bare) && !snapshot.Has(numeric.OfLink):
		link[numeric.BitsPerSecond] = big.NewRat(1, 1)
	}
	sizes := make([]*big.Rat, len(snapshot.Denominations))
	for i, g := range snapshot.Denominations {
		if link[g.Measure] == nil {
			return nil, snapshot.Errorf(snapshot.FirstLineOf(int32(i)), "this rate has a unit, so give the speed of a link, "+
				"as in %s", msg.Set(msg.Capacity, "400G"))
		}
		sizes[i] = new(big.Rat).Quo(g.Size, link[g.Measure])
		sizes[i].Mul(sizes[i], s.scale)
	}
	return sizes, nil
}

// only returns the calls of the snapshot that the options pick, or of the only one.
func (s *Series) only(name string) (_ *File, err error) {
	defer publish(&err)
	chosen, whole := s.opts.Snapshot, msg.Reporter{Path: name, Spell: s.opts.spell}
	switch {
	case chosen == 0 && s.Len() > 1:
		return nil, whole.Errorf(0, "this is a series of %d snapshots; pick one, as in %s, or run them all as an experiment",
			s.Len(), msg.Set(msg.Snapshot, "1"))
	case chosen < 0 || chosen > s.Len():
		return nil, whole.Errorf(0, "%s is %d, which is not between 1 and %d", msg.Snapshot, chosen, s.Len())
	}
	if err := s.prepare(); err != nil {
		return nil, err
	}
	return s.At(max(chosen, 1) - 1)
}

// ends returns the names that the calls run between. The snapshots of one file share theirs.
func (s *Series) ends() (names [][]string) {
	for i, snapshot := range s.snapshots {
		if i == 0 || snapshot.Ingress != s.snapshots[i-1].Ingress {
			names = append(names, snapshot.Ingress.List, snapshot.Egress.List)
		}
	}
	return names
}

// sizedLinks returns the links if they say how large a link is, and otherwise nil.
func (s *Series) sizedLinks() *cablings.Links {
	if s.links == nil || s.links.Unsized {
		return nil
	}
	return s.links
}

// takeLinks makes the fastest cable that counts for these calls the link.
func (s *Series) takeLinks(v msg.Reporter) error {
	s.links = s.links.For(s.ends()...)
	l := s.sizedLinks()
	if l == nil {
		return nil
	}
	link := l.Fastest
	if given := s.capacity; s.opts.Capacity != "" && !l.HasGaps {
		size := link.Rat()
		if given.Unit == nil && link.Unit != nil {
			size.Quo(size, link.Unit)
		}
		if given.Rat().Cmp(size) != 0 {
			return v.Errorf(0, "%s is not the fastest cable in %s, which is %s; "+
				"the cables give their own capacities, so leave it out", msg.Set(msg.Capacity, s.opts.Capacity), l.Path, l.FastestText)
		}
	}
	s.capacity = &link
	return nil
}
