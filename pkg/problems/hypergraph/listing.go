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
		if first := l.members[start]; first >= part[0] && (first > part[0] || len(part) == 1 || slices.Compare(l.members[start:end], part) >= 0) {
			break
		}
		index, start = index+1, end
	}
	return index, start
}

// add returns the part's index.
func (l *listing) add(part []int32) int {
	index, start := l.find(part)
	l.members, l.ends = append(l.members, part...), append(l.ends, 0)
	members, ends, size := l.members, l.ends, int32(len(part))
	copy(members[start+size:], members[start:])
	copy(members[start:], part)
	for i := len(ends) - 1; i > index; i-- {
		ends[i] = ends[i-1] + size
	}
	ends[index] = start + size
	return index
}

func (l *listing) remove(part []int32) {
	index, _ := l.find(part)
	l.removeAt(index)
}

func (l *listing) removeAt(index int) {
	start, ends := int32(0), l.ends
	if index > 0 {
		start = ends[index-1]
	}
	size := ends[index] - start
	l.members = append(l.members[:start], l.members[start+size:]...)
	for i := index + 1; i < len(ends); i++ {
		ends[i-1] = ends[i] - size
	}
	l.ends = ends[:len(ends)-1]
}
