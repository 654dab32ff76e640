package blocking

type ending struct {
	time float64
	call call
}

// endings is a binary heap with the earliest on top. It is typed, because
// container/heap would allocate for every call.
type endings []ending

func (h *endings) push(e ending) {
	*h = append(*h, e)
	heap, i := *h, len(*h)-1
	for ; i > 0 && heap[(i-1)/2].time > e.time; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = e
}

func (h *endings) pop() call {
	heap, size := *h, len(*h)-1
	top, last, i := heap[0].call, heap[size], 0
	for child := 1; child < size; i, child = child, 2*child+1 {
		if heap[child+1].time < heap[child].time {
			child++
		}
		if heap[child].time >= last.time {
			break
		}
		heap[i] = heap[child]
	}
	heap[i], *h = last, heap[:size]
	return top
}
