package spectral

// Vectors are in fixed point, and forces on them are scaled numbers over unit.
const (
	unitBits = 14
	unit     = 1 << unitBits
)

// Eight dimensions are few enough to be quick, and seldom too few.
type vector [8]int64

// normalise scales v to unit length, and returns the length that it had.
func (v *vector) normalise() int64 {
	var square int64
	for i := range v {
		v[i] = min(max(v[i], -1<<28), 1<<28)
		square += v[i] * v[i]
	}
	length := root(square) + 1
	factor := 1 << 44 / length
	for i := range v {
		v[i] = v[i] * factor >> (44 - unitBits)
	}
	return length
}

// A mixer turns one vector at a time to where it scores most (Wang, Chang and
// Kolter, "The mixing method", 2017), with an augmented Lagrangian for their sum.
type mixer struct {
	*Relaxation
	bonds     []int64 // by edge
	fields    []int64 // the force on each vertex along the first axis
	stiffness int64   // of the penalty on the sum
	constant  int64   // the mean score of all subsets, scaled
}

func newMixer(r *Relaxation) *mixer {
	m := r.model
	x := &mixer{Relaxation: r, bonds: make([]int64, len(m.Edges)), fields: make([]int64, m.N())}
	for v, gain := range m.Gains {
		x.fields[v] = 2 * r.scaled(gain-r.offset) >> unitBits
		x.constant += r.scaled(gain-r.offset) / 2
	}
	for i, e := range m.Edges {
		x.bonds[i] = r.scaled(e.Bond) >> unitBits
		x.fields[e.U] += x.bonds[i]
		x.fields[e.V] += x.bonds[i]
		x.stiffness += abs(x.bonds[i])
		x.constant += r.scaled(e.Bond) / 4
	}
	// Any less, and the vectors of a dense graph's cluster never reach the right sum.
	x.stiffness = 16*x.stiffness/int64(m.N()*m.N()) + 1
	return x
}

// mix makes some sweeps, and returns an estimate of the scaled bound.
func (x *mixer) mix(sweeps int) int64 {
	m := x.model
	balance := int64(2*m.K - m.N())
	excess := vector{-balance * unit}
	for v := range x.vectors {
		for i := range excess {
			excess[i] += x.vectors[v][i]
		}
	}
	for range sweeps {
		for v := range int32(m.N()) {
			x.turn(v, &excess)
		}
		for i := range excess {
			x.price[i] += x.stiffness * excess[i]
		}
	}
	// The dual's value: the d of every vertex, and that of the first axis.
	twice := x.price[0] * balance
	for v, curve := range x.curves {
		twice += curve + x.fields[v]*x.vectors[v][0]
	}
	return x.constant + twice/8
}

func (x *mixer) turn(v int32, excess *vector) {
	// Separate variables stay in registers, where an array would not.
	f0 := x.fields[v] * unit
	var f1, f2, f3, f4, f5, f6, f7 int64
	for _, arc := range x.model.Arcs(v) {
		bond, u := x.bonds[arc.Edge], &x.vectors[arc.To]
		f0, f1, f2, f3 = f0+bond*u[0], f1+bond*u[1], f2+bond*u[2], f3+bond*u[3]
		f4, f5, f6, f7 = f4+bond*u[4], f5+bond*u[5], f6+bond*u[6], f7+bond*u[7]
	}
	force, own := vector{f0, f1, f2, f3, f4, f5, f6, f7}, &x.vectors[v]
	for i := range own {
		excess[i] -= own[i]
		own[i] = (force[i] - x.price[i] - x.stiffness*excess[i]) >> unitBits
	}
	x.curves[v] = min(own.normalise()-x.stiffness, 4<<(scaleBits-unitBits)) << unitBits
	for i := range own {
		excess[i] += own[i]
	}
}
