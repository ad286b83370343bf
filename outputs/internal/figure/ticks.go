package figure

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"linger/internal/table"
	"linger/outputs/internal/typeset"
)

// A tick is a place on an axis. One without a label is drawn shorter.
type tick struct {
	place float64
	label typeset.Paragraph
}

// ticks marks an axis of some length, as densely as its labels allow. turned
// says that the labels of a horizontal axis must read upward.
func (a *axis) ticks(length float64, horizontal bool) (ticks []tick, turned bool) {
	if a.category != nil {
		return a.categoryTicks(length, horizontal)
	}
	lo, hi := min(a.from, a.to), max(a.from, a.to)
	for most := max(4, min(8, length/22)); ; most /= 1.3 {
		if a.Log {
			ticks = logTicks(lo, hi, most)
		} else {
			ticks = linearTicks(lo, hi, most, a.field.Kind == table.Int)
		}
		if most < 1 || a.roomy(ticks, length, horizontal) {
			return ticks, false
		}
	}
}

func (a *axis) roomy(ticks []tick, length float64, horizontal bool) bool {
	end := math.Inf(-1)
	for _, t := range ticks {
		if len(t.label) == 0 {
			continue
		}
		middle := t.place / math.Abs(a.to-a.from) * length
		half, gap := t.label.Height()/2, 0.0
		if horizontal {
			half = t.label.Width() / 2
			gap = 8
		}
		if middle-half < end+gap {
			return false
		}
		end = middle + half
	}
	return true
}

// linearTicks steps by 1, 2 or 5 times a power of ten, in at most so many steps.
func linearTicks(lo, hi, most float64, whole bool) []tick {
	least := (hi - lo) / most
	if whole {
		least = max(least, 1)
	}
	power := int(math.Floor(math.Log10(least)))
	step := 0.0
	for _, m := range []float64{1, 2, 5, 10} {
		step = m * math.Pow10(power)
		if step >= least*(1-1e-9) {
			break
		}
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	var ticks []tick
	first := math.Ceil(lo/step - 1e-9)
	for k := 0.0; k <= most+1 && (first+k)*step <= hi+step*1e-9; k++ {
		x := (first + k) * step
		text := strings.Replace(strconv.FormatFloat(x, 'f', decimals, 64), "-", "−", 1)
		if x == 0 || extreme(max(-lo, hi)) {
			text = numberText(x, 12, true)
		}
		ticks = append(ticks, tick{x, typeset.Paragraph{typeset.Body.Set(text)}})
	}
	return ticks
}

// logTicks labels decades, with 2 and 5 between them where they are few.
func logTicks(lo, hi, most float64) []tick {
	var ticks []tick
	if hi-lo < 0.9 {
		for _, t := range linearTicks(math.Pow(10, lo), math.Pow(10, hi), most*0.75, false) {
			ticks = append(ticks, tick{math.Log10(t.place), t.label})
		}
		return ticks
	}
	every := int(math.Ceil((hi - lo) / most))
	between := (hi-lo)*3 <= most
	for decade := int(math.Floor(lo)); float64(decade) <= hi+1e-9; decade++ {
		for m := 1.0; m < 10; m++ {
			t := tick{place: float64(decade) + math.Log10(m)}
			if t.place < lo-1e-9 || t.place > hi+1e-9 {
				continue
			}
			if m == 1 && decade%every == 0 || between && (m == 2 || m == 5) {
				t.label = typeset.Paragraph{typeset.Body.Set(numberText(m*math.Pow10(decade), 1, lo <= -4 || hi >= 5))}
			}
			if t.label != nil || hi-lo <= 6 || m == 1 && hi-lo <= 40 {
				ticks = append(ticks, t)
			}
		}
	}
	return ticks
}

func (a *axis) categoryTicks(length float64, horizontal bool) (ticks []tick, turned bool) {
	const longest = 70
	room := length / float64(max(1, len(a.categories)))
	tooWide := func(word string) bool { return typeset.Body.Set(word).Width > room-4 }
	turned = horizontal && (room < 10 || slices.ContainsFunc(a.categories, func(name string) bool {
		return slices.ContainsFunc(strings.Fields(strings.ReplaceAll(name, "_", "_ ")), tooWide)
	}))
	lineHeight := typeset.Body.Size * typeset.Leading
	for k := 0; k < len(a.categories); k += int(math.Ceil(lineHeight / room)) {
		width, lines := room-4, 4
		if turned || !horizontal {
			width = longest
			lines = max(1, min(3, int(room/lineHeight)))
		}
		ticks = append(ticks, tick{float64(k), typeset.Body.Wrap(a.categories[k], width, lines)})
	}
	return ticks, turned
}

// extent returns the largest width and height of the labels.
func extent(ticks []tick) (width, height float64) {
	for _, t := range ticks {
		width = max(width, t.label.Width())
		height = max(height, t.label.Height())
	}
	return width, height
}
