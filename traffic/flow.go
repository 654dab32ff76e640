package traffic

// A Flow is some bytes that one host sends to another. One from a host to itself takes no time to send.
type Flow struct {
	Src, Dst int32
	Bytes    float64

	// It begins at Start, in seconds, or once the flows of After have finished if that is later.
	// After holds places in the list of flows. Flows that share one slice cost its memory only once.
	Start  float64
	After  []int32
	Quorum int // unless 0, so many of After are enough

	// Delay is the seconds between its beginning and its first byte, as for a computation.
	Delay float64

	// Job and Phase group the flows in results. Either may be "".
	Job, Phase string
}
