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
)

// A Series is snapshots of traffic in order of time. [Options.Load] scales them
// all alike, so that the busiest switch of the busiest snapshot carries it.
type Series struct {
	opts      Options
	snapshots []*snapshot
	demands   int
	digests   []string

	capacity *number  // nil without the option
	piece    *number  // likewise
	step     *big.Rat // nil, or a further amount that must be a whole number of units
	scale    *big.Rat // that brings the peak to Options.Load
}

// ReadSeries reads the snapshots in some files, each of which holds one or more.
func ReadSeries(paths []string, opts Options) (*Series, error) {
	s := &Series{opts: opts}
	for _, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		hash := sha256.New()
		_, err = s.add(path, io.TeeReader(file, hash), callRoles)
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
func (s *Series) WithLoad(load *big.Rat) (*Series, error) {
	scaled := *s
	scaled.opts.Load = load
	return &scaled, scaled.prepare()
}

// Len returns the number of snapshots.
func (s *Series) Len() int { return len(s.snapshots) }

// prepare works out what all snapshots share.
func (s *Series) prepare() error {
	v := voice{spell: s.opts.Spell}
	if s.opts.Capacity != "" {
		capacity, err := parseOption(s.opts.Capacity)
		if err != nil {
			return v.errorf(0, "%s %v", Capacity, err)
		}
		if capacity.rat().Sign() <= 0 || capacity.measure == ofLink {
			return v.errorf(0, "%s is not a positive amount, such as 1000 or 400G", Capacity.set(s.opts.Capacity))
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
		return v.errorf(0, "%s is not positive", Load.set(fabric.FormatRate(s.opts.Load)))
	}
	peak := new(big.Rat)
	for _, snapshot := range s.snapshots {
		sizes, err := s.grainsInLinks(snapshot)
		if err != nil {
			return err
		}
		load, err := snapshot.load(sizes)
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

func (s *Series) takePiece(v voice) error {
	if s.opts.Piece == "" {
		return nil
	}
	piece, err := parseOption(s.opts.Piece)
	if err != nil || piece.rat().Sign() <= 0 {
		return v.errorf(0, "%s is not a positive amount, such as 0.25 or 100G", Piece.set(s.opts.Piece))
	}
	s.piece = &piece
	return nil
}

// linkSpeed returns the bit/s in a link, or nil.
func (s *Series) linkSpeed(source *snapshot) *big.Rat {
	switch {
	case s.capacity != nil && s.capacity.unit != nil:
		return s.capacity.rat()
	case s.capacity != nil && source.unit != nil:
		return new(big.Rat).Mul(s.capacity.rat(), source.unit)
	}
	return nil
}

// pieceInLinks returns the size of the largest call.
func (s *Series) pieceInLinks(source *snapshot) (*big.Rat, error) {
	whole := big.NewRat(1, 1)
	if s.piece == nil {
		return whole, nil
	}
	link := [measures]*big.Rat{bare: s.bareLink(), bitsPerSecond: s.linkSpeed(source), ofLink: whole}[s.piece.measure]
	if link == nil {
		return nil, source.errorf(0, "%s is a speed, so give a link's as one, as in %s", Piece.set(s.opts.Piece), Capacity.set("400G"))
	}
	if piece := new(big.Rat).Quo(s.piece.rat(), link); piece.Cmp(whole) < 0 {
		return piece, nil
	}
	return whole, nil
}

// bareLink returns the capacity as a bare number: 400 for 400G.
func (s *Series) bareLink() *big.Rat {
	if s.capacity == nil {
		return big.NewRat(1, 1)
	}
	link := s.capacity.rat()
	if s.capacity.unit != nil {
		link.Quo(link, s.capacity.unit)
	}
	return link
}

// grainsInLinks returns the size of each grain, in links.
func (s *Series) grainsInLinks(snapshot *snapshot) ([]*big.Rat, error) {
	link := [measures]*big.Rat{bare: s.bareLink(), ofLink: big.NewRat(1, 1)}
	switch {
	case s.capacity != nil:
		link[bitsPerSecond] = s.capacity.rat()
		if snapshot.unit != nil && s.capacity.unit != nil {
			link[bare] = new(big.Rat).Quo(s.capacity.rat(), snapshot.unit)
		} else if snapshot.unit != nil {
			link[bitsPerSecond].Mul(link[bitsPerSecond], snapshot.unit)
		}
	case s.opts.Load == nil && snapshot.unit != nil:
		link[bare] = nil
	case snapshot.unit != nil:
		// The scale is arbitrary here, but must be alike for every file of a series.
		link[bare], link[bitsPerSecond] = new(big.Rat).Inv(snapshot.unit), big.NewRat(1, 1)
	case s.opts.Load != nil && !snapshot.has(bare) && !snapshot.has(ofLink):
		link[bitsPerSecond] = big.NewRat(1, 1)
	}
	sizes := make([]*big.Rat, len(snapshot.grains))
	for i, g := range snapshot.grains {
		if link[g.measure] == nil {
			return nil, snapshot.errorf(snapshot.firstLineOf(int32(i)), "this rate has a unit, so give the speed of a link, as in %s", Capacity.set("400G"))
		}
		sizes[i] = new(big.Rat).Quo(g.size, link[g.measure])
		sizes[i].Mul(sizes[i], s.scale)
	}
	return sizes, nil
}

func (s *snapshot) has(m measure) bool {
	for _, g := range s.grains {
		if g.measure == m {
			return true
		}
	}
	return false
}

func (s *snapshot) firstLineOf(grain int32) int {
	for _, d := range s.demands {
		if d.grain == grain {
			return int(d.line)
		}
	}
	return 1
}

// load returns the largest total at one switch, exactly.
func (s *snapshot) load(sizes []*big.Rat) (*big.Rat, error) {
	const mostBits = 1 << 14
	common := big.NewInt(1)
	for i, size := range sizes {
		common.Mul(common, new(big.Rat).SetFrac(common, size.Denom()).Denom())
		if common.BitLen() > mostBits {
			return nil, s.errorf(s.firstLineOf(int32(i)), "the rates have too many different denominators to scale exactly; write them as decimals")
		}
	}
	whole := make([]big.Int, len(sizes))
	for i, size := range sizes {
		whole[i].Mul(size.Num(), whole[i].Quo(common, size.Denom()))
	}
	in := make([]big.Int, len(s.ingress.list))
	out := in
	if s.egress != s.ingress {
		out = make([]big.Int, len(s.egress.list))
	}
	var mantissa, amount, most big.Int
	for _, d := range s.demands {
		amount.Mul(mantissa.SetUint64(d.mantissa), &whole[d.grain])
		for _, total := range [...]*big.Int{&in[d.from], &out[d.to]} {
			if total.Add(total, &amount).Cmp(&most) > 0 {
				most.Set(total)
			}
		}
	}
	return new(big.Rat).SetFrac(&most, common), nil
}
