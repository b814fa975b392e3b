package table

import (
	"slices"
	"strings"
)

// findHeader sets the columns' names, from above the first row or from that row
// itself. corner is the first column that is not blank.
func (r *reader) findHeader(l *layout, rows []row, corner int) {
	if r.Header == No {
		return
	}
	top, below := rows[l.first], rows[l.first+1:]
	if isNumericHeader(l, top, below, corner) {
		l.first++
		l.setNames(top)
		return
	}
	// Of several headers, take the one that has the expected names, or else the
	// lowest that is not a row of units or groups.
	var best row
	bestRank := 0
	consider := func(h row, rank int) {
		if last := h.cells[len(h.cells)-1]; r.want.understands(h.cells) {
			rank += 4
		} else if isDistinct(h.cells) && !strings.ContainsAny(last[:1], "([") && !isLimit(last) {
			rank += 2
		}
		if rank >= bestRank {
			best, bestRank = h, rank
		}
	}
	if cells := split(nil, strings.TrimLeft(top.comment, "#%/ \t"), l.separator); len(cells) == l.width && r.Header == Auto && !strings.HasPrefix(top.comment, "`") {
		consider(row{cells: cells}, 0)
	}
	for _, h := range rows[:l.first] {
		n := len(h.cells)
		if n > 0 && (n == l.width || n == l.width-1 && r.lacksCorner(l, h, rows[l.first:]) || n > l.width && l.hasRoomFor(top.record, n)) {
			consider(h, 1)
		}
	}
	if best.line == 0 && l.first > 0 && r.namesAllButFirst(l, rows[l.first-1], rows[l.first:]) {
		best = rows[l.first-1]
	}
	if best.cells == nil && len(top.cells) <= l.width && (r.Header == Yes || r.isHeading(l, top, below, corner)) {
		if r.Header == Auto {
			l.noteAt(top.line, "this row stands apart from those below, and is taken as the header (%s reads it as data)", r.flag("--header no"))
		}
		best = top
		l.first++
	}
	if best.cells != nil {
		l.setNames(best)
	}
}

// setNames takes a header. A short one lacks its first cells.
func (l *layout) setNames(h row) {
	cells := h.cells
	l.headerLine, l.commented = h.line, h.line == 0
	l.width = max(l.width, len(cells))
	l.names = append(make([]string, l.width-len(cells)), cells...)
	l.text = append(l.text, make([]bool, l.width-len(l.text))...)
}

// isNumericHeader reports whether top is a header of numbers: one that is quoted
// above bare rows, or that has no name for a column of row names, as ",0,1,2".
func isNumericHeader(l *layout, top row, below []row, corner int) bool {
	n := len(top.cells)
	switch {
	case len(below) == 0 || n > l.width || n < l.width-1:
		return false
	case top.isQuoted() && !strings.Contains(strings.Join(top.cells, ""), ",") && !slices.ContainsFunc(below, row.isQuoted):
		return true
	case n < l.width:
		return counts(top.cells) && (l.text[0] || n > 1 && len(below) > 1 && counts(column(below, 0)))
	case top.cells[corner] != "" && !indexName.MatchString(top.cells[corner]):
		return false
	}
	names, index := top.cells[corner+1:], column(below, corner)
	for len(names) > 1 && names[0] == "" && top.cells[corner] == "" && counts(names[1:]) { // an index of two levels
		names = names[1:]
	}
	return l.text[corner] && top.cells[corner] == "" || counts(names) && len(names) > 1 || counts(index) && (counts(names) || len(index) > 2)
}

// lacksCorner reports whether h, a line with a cell fewer than the rows, is a
// header. R, and pandas when it prints, leave out the cell above the row names.
func (r *reader) lacksCorner(l *layout, h row, rows []row) bool {
	index := column(rows, 0)
	switch {
	case l.text[0] || hasQuotedIndex(rows):
		return true
	case l.separator != ' ' && len(h.cells) > 1:
		return isRising(index)
	}
	return counts(index) && (h.text[0] == '"' || h.text[0] == ' ' || r.want.understands(h.cells))
}

// namesAllButFirst is lacksCorner for the line just above rows whose first cells
// are in no order. R's row names all differ. But h may also be a title, or lack
// its last name, so a choice that the data leaves open gets a warning.
func (r *reader) namesAllButFirst(l *layout, h row, rows []row) bool {
	separator, index := string(rune(l.separator)), column(rows, 0)
	if len(h.cells) != l.width-1 || len(h.cells) == 0 || r.RowNames == No ||
		l.separator != ' ' && strings.Count(h.text, separator) >= strings.Count(rows[0].text, separator) {
		return false
	}
	if r.RowNames == Yes {
		return true
	}
	if h.line+1 != rows[0].line || r.want.indexed() || !r.want.fits(len(rows), l.width-1) || !isDistinct(index) ||
		len(rows) < 3 && l.separator == ' ' || len(h.cells) == 1 && l.separator != '\t' {
		return false
	}
	whole, measured := isIdentifiers(index), false
	for _, row := range rows {
		measured = measured || slices.ContainsFunc(r.parseAll(row.cells, span(1, l.width)), isFraction)
	}
	isProse := prose.MatchString(h.text) && (l.separator == ' ' || l.separator != '\t' && strings.Contains(h.text, separator+" "))
	needsFirst := r.want.Columns != nil && r.want.fits(len(rows), l.width)
	switch {
	case isProse && (!whole || l.separator != ' '), !whole && r.want.Columns != nil:
		return false
	case whole && measured && !isProse && len(h.cells) > 1:
		return true
	case whole && (measured || !isProse && !needsFirst) && len(h.cells) > 1, l.separator != ' ' && !needsFirst && len(h.cells) > 2:
		l.noteAt(h.line, "the header is one name short, so the first column is taken as row names (%s reads it as data)", r.flag("--row-names no"))
		return true
	case whole || l.separator != ' ' && len(h.cells) > 1:
		l.noteAt(h.line, "this is taken as a title; if it names all columns but the first, add %s", r.flag("--row-names yes"))
	}
	return false
}

// prose matches a line that reads as a title: a capital, and then plain words.
var prose = anchored(`\s*\p{Lu}\p{Ll}+[,:;]? (.* )?\p{Ll}{2,}[.:]?(\s|$)`)
