package fabric

// Demands are traffic as it was asked for, before it is cut into the calls of a [CallSet]. They have that set's units.
type Demands struct {
	List []Call   // whose ends are places in Ends, and whose rates may be above a link
	Ends [2][]End // by side

	Piece int64 // the largest call that a demand is cut into, or 0 for no limit
}

// An End is where demands begin or end: an edge switch, a host or a rack.
type End struct {
	Name string

	// Members are the calls' ingresses, or egresses, that it stands for. A rack has its edge switches, and a host
	// with several cables has a host for each. IsCut says that it is such an end.
	Members []int32
	IsCut   bool
}
