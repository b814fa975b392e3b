package table

import (
	"math"
	"strconv"
	"strings"
)

// The names of a row that sums up the others. The first kind is suspect even
// where the numbers do not bear it out.
var (
	totalName   = anchored(`(?i)(grand |sub[- ]?)?(totals?|sum|mean|average|median):?$`)
	summaryName = anyOf("total totale totaal subtotal sum summe somme suma soma gesamt insgesamt all overall σ итого всего 合计 总计 合計 " +
		"mean average avg mittel mittelwert durchschnitt moyenne media média promedio среднее 平均 centroid " +
		"median std sd stdev stddev deviation se sem var variance min max minimum maximum count n")
)

// mostSummaries is the length of the longest block of summaries, and
// byChance the probability below which a row is no sum or mean by accident.
const mostSummaries, byChance = 8, 1e-4

// settleSummaries deals with rows at either end that are the sum or the mean of
// the others. They are left out if their names say so, and suspect if not.
func (b *body) settleSummaries() {
	t := b.t
	if b.SkipLast != 0 {
		return
	}
	named := func(i int) bool { return t.RowNames != nil && summaryName.MatchString(spell(t.RowNames[i])) }
	first := t.Rows
	for first > max(2, t.Rows-mostSummaries) && named(first-1) {
		first--
	}
	for ; first < t.Rows; first++ {
		for i := first; i < t.Rows; i++ {
			if t.mostlySumsUp(i, 0, first) && b.dropSummaries(first, t.Rows) {
				return
			}
		}
	}
	if t.Rows > 2 && named(0) && t.mostlySumsUp(0, 1, t.Rows) && b.dropSummaries(0, 1) || !b.want.hasLooseRows() {
		return
	}

	const cause = "this row is the sum or the mean of the others, and is read as data"
	last := t.Rows - 1
	switch {
	case t.Rows < 4 || b.want.Layout != "":
	case t.surelySumsUp(last, 0, last):
		if t.RowNames == nil || t.RowNames[last] != "" || t.RowNames[0] == "" || !b.dropSummaries(last, t.Rows) {
			t.warnf(t.Line(last), "%s (%s leaves it out, and 0 keeps it)", cause, b.flag("--skip-last 1"))
		}
		return
	case t.Rows > 4 && t.surelySumsUp(last-1, 0, last-1):
		t.warnf(t.Line(last-1), "%s (%s leaves it out with the next, and 0 keeps both)", cause, b.flag("--skip-last 2"))
		return
	case t.surelySumsUp(0, 1, t.Rows):
		t.warnf(t.Line(0), "%s (%s leaves it out)", cause, b.flag("--skip "+strconv.Itoa(t.Line(0))))
		return
	}
	for i, name := range t.RowNames {
		if len(name) < 16 && totalName.MatchString(name) {
			advice := "remove it if it is none"
			if t.Rows-i <= mostSummaries && i > 0 {
				advice = b.flag("--skip-last "+strconv.Itoa(t.Rows-i)) + " ends the table above it"
			}
			t.warnf(t.Line(i), "the row %s is read as data (%s)", quote(name), advice)
			return
		}
	}
}

// dropSummaries leaves out a block of rows, if the caller can do without them,
// and a last column that has the same name, as the margins of a cross table do.
func (b *body) dropSummaries(from, to int) bool {
	t, cols := b.t, b.t.Cols
	if b.names != nil && !b.chosen && cols > 1 && strings.EqualFold(toName(b.names[b.values[cols-1]]), t.RowNames[from]) {
		cols--
	}
	if !b.want.fits(t.Rows-(to-from), cols) {
		return false
	}
	if cols < t.Cols {
		b.keep(span(0, cols), "a summary of the other columns")
	}
	t.DropRows(span(from, to), "a summary of the other rows")
	return true
}

// mostlySumsUp reports whether row i has the sum or the mean of the rows from
// and up to to, in most of the columns that can tell.
func (t *Table) mostlySumsUp(i, from, to int) bool {
	votes := 0
	for j := range t.Cols {
		if chances, tells := t.compare(i, j, from, to); tells && min(chances[0], chances[1]) <= 1 {
			votes++
		} else if tells {
			votes--
		}
	}
	return votes > 0
}

// surelySumsUp reports whether row i is so close to the sum of those rows, or to
// their mean, that it is no accident. One column of three or more may differ.
func (t *Table) surelySumsUp(i, from, to int) bool {
	chance, misses, most := [2]float64{1, 1}, [2]int{}, min(1, (t.Cols-1)/2)
	for j := 0; j < t.Cols && min(misses[0], misses[1]) <= most; j++ {
		chances, tells := t.compare(i, j, from, to)
		for k, p := range chances {
			if tells && p <= 1 {
				chance[k] *= p
			} else if tells {
				misses[k]++
				chance[k] *= float64(t.Cols)
			}
		}
	}
	return misses[0] <= most && chance[0] < byChance || misses[1] <= most && chance[1] < byChance
}

// compare holds the value in row i and column j against the sum and the mean of
// that column in the given rows. For each, it returns the probability that one
// more sample would agree with it up to rounding, or +Inf if the value does not.
func (t *Table) compare(i, j, from, to int) (chances [2]float64, tells bool) {
	var n, mean, squares float64
	rounding := 1.0
	for k := from; k < to; k++ {
		if v := t.Data[k*t.Cols+j]; v == v {
			n++
			d := v - mean
			mean += d / n
			if squares += d * (v - mean); n <= 16 {
				rounding = min(rounding, lastPlace(v))
			}
		}
	}
	v, deviation := t.Row(i)[j], math.Sqrt(squares/n)
	if v != v || !(deviation > 0) {
		return chances, false
	}
	if rounding == 1 { // whole numbers are exact
		rounding = 0
	}
	for k, scale := range [2]float64{n, 1} {
		slack := 0.5001*lastPlace(v) + scale*(rounding*min(0.5, 1/math.Sqrt(n))+1e-7*(math.Abs(mean)+deviation))
		if chances[k] = math.Inf(1); math.Abs(v-scale*mean) <= slack {
			z := min(math.Abs(v-mean)/deviation, 2) // no further, since tails may be heavy
			chances[k] = min(1, 2*slack/deviation*math.Exp(-z*z/2)/math.Sqrt(2*math.Pi))
		}
	}
	return chances, true
}

// lastPlace returns the worth of the last decimal of v, or 1 if it is whole.
func lastPlace(v float64) float64 {
	_, decimals, _ := strings.Cut(strconv.FormatFloat(v, 'f', -1, 64), ".")
	return math.Pow10(-len(decimals))
}
