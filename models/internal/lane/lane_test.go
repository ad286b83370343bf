package lane

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func mapped[From, To any](all []From, f func(From) To) []To {
	out := make([]To, len(all))
	for k, x := range all {
		out[k] = f(x)
	}
	return out
}

func TestEveryLengthGivesWhatAPlainLoopDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(17, 1))
	const size = 1 << 16
	column := mapped(make([]int, size), func(int) float64 { return r.Float64() })
	whole := mapped(column, func(x float64) int32 { return int32(x * 1e9) })
	for count := range 70 {
		// Some places repeat, and half have the top bit of 16.
		places := mapped(make([]int, count), func(int) int32 { return size - 1 - 2000*r.Int32N(32) })
		narrow := mapped(places, func(at int32) uint16 { return uint16(at) })
		values := mapped(places, func(at int32) float64 { return column[at] })
		expect := func(name string, holds bool) {
			if !holds {
				t.Errorf("%s is wrong for %d lanes", name, count)
			}
		}

		got := make([]float64, count+1)
		Pick(got, column, places)
		expect("Pick", slices.Equal(got, append(values, 0)))
		clear(got)
		Pick(got, column, narrow)
		expect("Pick by 16 bits", slices.Equal(got[:count], values))
		keys := make([]int32, count)
		Pick(keys, whole, places)
		expect("Pick of whole numbers", slices.Equal(keys, mapped(places, func(at int32) int32 { return whole[at] })))
		wide := make([]int32, count)
		Widen(wide, narrow, -3)
		expect("Widen", slices.Equal(wide, mapped(places, func(at int32) int32 { return at - 3 })))

		stored, added := slices.Clone(column), slices.Clone(column)
		wantStored, wantAdded := slices.Clone(column), slices.Clone(column)
		Put(stored, column, places)
		AddAt(added, column, places)
		var want Tagged
		floor := whole[size-1]
		for k, at := range places {
			wantStored[at] = column[k]
			wantAdded[at] += column[k]
			if keys[k] > floor {
				want = Tagged{append(want.Keys, keys[k]), append(want.Tags, at)}
			}
		}
		expect("Put", slices.Equal(stored, wantStored))
		expect("AddAt", slices.Equal(added, wantAdded))
		kept := Tagged{make([]int32, count), make([]int32, count)}
		n := Above(kept, Tagged{keys, places}, floor)
		expect("Above", slices.Equal(kept.Keys[:n], want.Keys) && slices.Equal(kept.Tags[:n], want.Tags))
	}
}
