package graphio

// Limits on what a file may hold or declare. Those on bytes are in package text.
const (
	maxVertices = 500_000_000
	maxRecords  = 2_000_000_000
	maxDepth    = 5_000_000
	// A file may declare this many more vertices than its records could mention,
	// so that memory stays in proportion to its size.
	maxUnmentioned = 10_000_000
)

// checkSize refuses declared sizes at once. Nothing is allocated on their word.
func (in *input) checkSize(vertices, records int) error {
	if vertices > maxVertices {
		return in.errorf("more vertices are declared than the limit of %d", maxVertices)
	}
	if records > maxRecords {
		return in.errorf("more edges are declared than the limit of %d", maxRecords)
	}
	return nil
}

func (in *input) checkDepth(depth int) error {
	if depth > maxDepth {
		return in.errorf("nested deeper than the limit of %d", maxDepth)
	}
	return nil
}

// checkCount compares a count declared on a line with what the file held.
func (in *input) checkCount(line int, noun string, declared, found int) error {
	switch {
	case declared == found:
		return nil
	case in.opts.IgnoreCounts:
		in.noticeAt(line, "declares %s, but the file holds %d", plural(declared, noun), found)
		return nil
	case found < declared:
		return in.errorAt(line, "declares %s, but the file holds %d; is it truncated? --ignore-counts reads it as it is", plural(declared, noun), found)
	}
	return in.errorAt(line, "declares %s, but the file holds %d; --ignore-counts reads it as it is", plural(declared, noun), found)
}

// noteCutLine is for the end of a file of lines, whose last may be whole or cut.
func (in *input) noteCutLine() {
	if in.MidLine() {
		in.noticeAt(in.LineNumber(), "the last line has no line end; check that the file is not truncated")
	}
}
