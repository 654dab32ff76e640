package maxmin

import "math"

// arity makes the heap shallow, and puts a node's children in one cache line.
const arity = 4

type entry struct {
	key float64
	id  int32
}

// A Queue gives the id with the least key first. The zero value is empty.
type Queue struct {
	heap  []entry
	place []int32 // of each id in the heap, from 1; 0 if it is absent
}

// Len returns the number of ids.
func (q *Queue) Len() int { return len(q.heap) }

// Least returns the first id and its key, which is +Inf if there is none.
func (q *Queue) Least() (id int32, key float64) {
	if len(q.heap) == 0 {
		return -1, math.Inf(1)
	}
	return q.heap[0].id, q.heap[0].key
}

// Lower adds an id, or lowers its key. One that has a lower key keeps that.
func (q *Queue) Lower(id int32, key float64) {
	for int(id) >= len(q.place) {
		q.place = append(q.place, 0)
	}
	at := int(q.place[id]) - 1
	if at < 0 {
		at = len(q.heap)
		q.heap = append(q.heap, entry{})
	} else if q.heap[at].key <= key {
		return
	}
	for at > 0 && q.heap[(at-1)/arity].key > key {
		q.put(at, q.heap[(at-1)/arity])
		at = (at - 1) / arity
	}
	q.put(at, entry{key, id})
}

// Postpone raises the key of the first id.
func (q *Queue) Postpone(key float64) { q.sink(entry{key, q.heap[0].id}) }

// Pop removes the first id.
func (q *Queue) Pop() {
	last := q.heap[len(q.heap)-1]
	q.place[q.heap[0].id] = 0
	q.heap = q.heap[:len(q.heap)-1]
	if len(q.heap) > 0 {
		q.sink(last)
	}
}

// sink puts an entry in place of the first, and lets it down to where it belongs.
func (q *Queue) sink(e entry) {
	at := 0
	for {
		first := arity*at + 1
		least, key := at, e.key
		for child := first; child < min(first+arity, len(q.heap)); child++ {
			if q.heap[child].key < key {
				least, key = child, q.heap[child].key
			}
		}
		if least == at {
			q.put(at, e)
			return
		}
		q.put(at, q.heap[least])
		at = least
	}
}

func (q *Queue) put(at int, e entry) {
	q.heap[at] = e
	q.place[e.id] = int32(at + 1)
}
