package hypergraph

import "slices"

// A listing is a solution in the form that is emitted: its parts in lexicographic
// order. A change costs less than writing it out.
type listing struct {
	members []int32
	ends    []int32
}

// find returns where a part belongs, among the parts and among the members.
func (l *listing) find(part []int32) (index int, start int32) {
	for _, end := range l.ends {
		if other := l.members[start:end]; other[0] > part[0] || other[0] == part[0] && slices.Compare(other, part) >= 0 {
			break
		}
		index, start = index+1, end
	}
	return index, start
}

func (l *listing) add(part []int32) {
	index, start := l.find(part)
	size := int32(len(part))
	l.members = append(l.members, part...)
	copy(l.members[start+size:], l.members[start:])
	copy(l.members[start:], part)
	l.ends = append(l.ends, 0)
	for i := len(l.ends) - 1; i > index; i-- {
		l.ends[i] = l.ends[i-1] + size
	}
	l.ends[index] = start + size
}

func (l *listing) remove(part []int32) {
	index, start := l.find(part)
	size := int32(len(part))
	l.members = append(l.members[:start], l.members[start+size:]...)
	for i := index + 1; i < len(l.ends); i++ {
		l.ends[i-1] = l.ends[i] - size
	}
	l.ends = l.ends[:len(l.ends)-1]
}
