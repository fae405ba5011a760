package table

import (
	"slices"
	"strings"

	"github.com/coppice/coppice/pkg/graphio/internal/text"
)

// skipTitle takes some rows off the top of the sample.
func (t *Table) skipTitle(rows int) {
	if rows == 0 {
		return
	}
	first, last := t.Sample[0], t.Sample[rows-1]
	if title := strings.Join(first.Cells, string(t.Delimiter)); rows == 1 {
		t.config.NoticeAt(first.Line, "skipped the title %.60q", title)
	} else {
		t.config.NoticeAt(first.Line, "skipped the title %.60q, down to line %d", title, last.Line)
	}
	t.Sample = t.Sample[rows:]
	t.bodyLine = t.Sample[0].Line
}

// titleAboveComments returns the number of rows above the first comment, if they
// are unlike those below it.
func (t *Table) titleAboveComments() int {
	if len(t.Comments) == 0 {
		return 0
	}
	n := slices.IndexFunc(t.Sample, func(row Record) bool { return row.Line > t.Comments[0].Line })
	if n <= 0 || n > maxTitleRows || !strings.ContainsAny(t.Comments[0].Cells[0][:1], t.markers) {
		return 0
	}
	below := t.Sample[n:]
	for _, row := range t.Sample[:n] {
		ends := row.Cells[:min(2, len(row.Cells))]
		unlike := allNumbers(below) || strings.Contains(ends[0], "://") && len(ends) == 1 ||
			!t.config.Ragged && (len(ends) == 1 || len(row.Cells) > width(below) && text.IsWord(row.Cells[len(row.Cells)-1]))
		if !unlike || !text.IsWord(ends[0]) || recurs(ends, below) || t.certain(row.Cells) {
			return 0
		}
	}
	return n
}

// titleAboveData returns the number of phrases above a table without a header. A lone
// word is a vertex, and so is a phrase that could be a name like those below it.
func (t *Table) titleAboveData() int {
	for n := 1; n < min(len(t.Sample)-1, maxTitleRows); n++ {
		row, below := t.Sample[n-1], t.Sample[n:]
		if !t.isPhrase(row) || len(row.Cells) == 1 && recurs(row.Cells, below) {
			return 0
		}
		if t.unlikeData(row, below) {
			return n
		}
	}
	return 0
}

// isPhrase reports whether a row is several words that the delimiter did not split,
// or more than could be an edge and its weight.
func (t *Table) isPhrase(row Record) bool {
	if t.Delimiter == text.Blanks {
		return !t.config.Ragged && text.IsWord(row.Cells[0]) && len(row.Cells) > 2 && slices.ContainsFunc(row.Cells[2:], text.IsWord) &&
			!strings.ContainsAny(row.Cells[2][:min(1, len(row.Cells[2]))], "{#")
	}
	return len(row.Cells) == 1 && strings.Contains(row.Cells[0], " ") && slices.ContainsFunc(strings.Fields(row.Cells[0]), text.IsWord)
}

// unlikeData reports whether a phrase cannot be a row like those below it.
func (t *Table) unlikeData(phrase Record, below []Record) bool {
	if t.Delimiter == text.Blanks {
		return len(phrase.Cells) > width(below)+1 && !slices.ContainsFunc(below, t.isPhrase) && !recurs(phrase.Cells[:2], below)
	}
	spaced := slices.ContainsFunc(below, func(row Record) bool {
		return slices.ContainsFunc(row.Cells, func(cell string) bool { return strings.Contains(cell, " ") })
	})
	words := strings.Fields(phrase.Cells[0])
	apart := below[0].afterGap && !slices.ContainsFunc(below[1:], func(row Record) bool { return row.afterGap })
	return allNumbers(below) || apart && t.config.Ragged || !spaced && !recurs(words[:min(2, len(words))], below) && (apart || len(words) > 2)
}

// SkipLoneText skips the title of a table in which no row of data is a lone name.
func (t *Table) SkipLoneText() {
	t.skipTitle(max(0, slices.IndexFunc(t.Sample, func(row Record) bool { return len(row.Cells) > 1 || !text.IsWord(row.Cells[0]) })))
}
