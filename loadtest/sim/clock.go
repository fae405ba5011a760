package main

import (
	"container/heap"
	"time"
)

// A clock runs events in the order of their virtual times.
type clock struct {
	now    time.Duration
	agenda agenda
	serial int
}

type event struct {
	at     time.Duration
	serial int // orders events of the same time
	happen func()
}

func (c *clock) time() time.Time { return time.Unix(0, 0).Add(c.now) }

func (c *clock) after(delay time.Duration, happen func()) {
	c.serial++
	heap.Push(&c.agenda, &event{at: c.now + delay, serial: c.serial, happen: happen})
}

func (c *clock) step() {
	next := heap.Pop(&c.agenda).(*event)
	c.now = next.at
	next.happen()
}

type agenda []*event

func (a agenda) Len() int      { return len(a) }
func (a agenda) Swap(i, j int) { a[i], a[j] = a[j], a[i] }
func (a *agenda) Push(e any)   { *a = append(*a, e.(*event)) }

func (a agenda) Less(i, j int) bool {
	return a[i].at < a[j].at || a[i].at == a[j].at && a[i].serial < a[j].serial
}

func (a *agenda) Pop() any {
	last := (*a)[len(*a)-1]
	*a = (*a)[:len(*a)-1]
	return last
}
