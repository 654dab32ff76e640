package experiments

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/closfab/closfab/experiments/internal/folder"
)

// MaxShards limits how finely an experiment is divided.
const MaxShards = 100_000

// A Shard is share Index of Count, counted from 1. The zero Shard is the whole experiment.
type Shard struct{ Index, Count int }

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	index, count, _ := strings.Cut(text, "/")
	var s Shard
	s.Index, _ = strconv.Atoi(index) // 0, which is refused below, if it is no number
	s.Count, _ = strconv.Atoi(count)
	if !s.valid() || s.Count == 0 {
		return s, fmt.Errorf("shard %q is not I/N, with I from 1 to N and N at most %d", text, MaxShards)
	}
	return s, nil
}

func (s Shard) valid() bool {
	return s == Shard{} || s.Index >= 1 && s.Index <= s.Count && s.Count <= MaxShards
}

// role names the shard's lock and its journal.
func (s Shard) role() string {
	if s.Count == 0 {
		return folder.WholeRun
	}
	return fmt.Sprintf("shard-%d-of-%d", s.Index, s.Count)
}

// FormatShards writes ascending shard numbers with their runs shortened, as in 1-3,7.
func FormatShards(shards []int) string {
	var runs []string
	for len(shards) > 0 {
		length := 1
		for length < len(shards) && shards[length] == shards[0]+length {
			length++
		}
		run := strconv.Itoa(shards[0])
		if length > 2 {
			run += "-" + strconv.Itoa(shards[length-1])
		} else {
			length = 1
		}
		runs, shards = append(runs, run), shards[length:]
	}
	return strings.Join(runs, ",")
}
