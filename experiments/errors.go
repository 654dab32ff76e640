package experiments

import (
	"fmt"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/folder"
)

// A ConfigError is a fault in a config. It has the fields Source and Line, or else
// Override, which is the KEY=VALUE at fault, and Err.
type ConfigError = config.Error

// An InUseError says that another run has the folder Dir.
type InUseError = folder.InUseError

// A ConflictError says that the folder Dir holds results that a run may not mix
// with its own, and that only [Options.Force] sets aside. OfVersion says that they
// are this experiment's, from another version of the program.
type ConflictError = folder.ConflictError

// A TrialError says that a strategy failed in one trial. [Experiment.Calls] gives that trial's calls.
type TrialError struct {
	Point, Trial int    // counted from 1
	Settings     string // of the point
	Err          error
}

func (e *TrialError) Error() string {
	if e.Settings == "" {
		return fmt.Sprintf("trial %d: %v", e.Trial, e.Err)
	}
	return fmt.Sprintf("trial %d at %s: %v", e.Trial, e.Settings, e.Err)
}

func (e *TrialError) Unwrap() error { return e.Err }

// An IncompleteError says that a folder lacks trials.
type IncompleteError struct {
	Dir             string
	Missing, Trials int
	Shards          []int // to run again; none if the work was not divided
	Of              int
}

func (e *IncompleteError) Error() string {
	text := fmt.Sprintf("%s lacks %d of %d trials", e.Dir, e.Missing, e.Trials)
	if len(e.Shards) == 0 {
		return text + "; unless a run is still at work there, run the experiment again to finish it"
	}
	return fmt.Sprintf("%s, from shards %s of %d", text, FormatShards(e.Shards), e.Of)
}
