// Package lane moves values between a column and a list of its lanes.
//
// These loops are most of the work of a plastic synapse, and Go's take twice as long as they need. So on x86 whole
// groups of eight go through assembly, which trusts the places to lie within the column. The loops here do the rest, and define the results.
package lane

import "unsafe"

// A Place is the number of a lane. It is never negative.
type Place interface{ uint16 | uint32 | int32 | int }

// Pick copies the values at some places.
func Pick[V float64 | int32 | int, P Place](dst, src []V, places []P) {
	dst = dst[:len(places)]
	done := 0
	if len(places) >= group && assembled {
		done = pickGroups(unsafe.Pointer(&dst[0]), unsafe.Pointer(&src[0]), unsafe.Pointer(&places[0]), len(places), unsafe.Sizeof(dst[0]), unsafe.Sizeof(places[0]))
	}
	for k := done; k < len(places); k++ {
		dst[k] = src[places[k]]
	}
}

// Put undoes Pick.
func Put[P int32 | int](dst, src []float64, places []P) {
	src = src[:len(places)]
	done := 0
	if len(places) >= group && assembled && unsafe.Sizeof(places[0]) == 4 {
		done = put(&dst[0], &src[0], unsafe.Pointer(&places[0]), len(places))
	}
	for k := done; k < len(places); k++ {
		dst[places[k]] = src[k]
	}
}

// AddAt adds each of some values at its place, in order.
func AddAt(dst, src []float64, places []int32) {
	src = src[:len(places)]
	done := 0
	if len(places) >= group && assembled {
		done = addAt(&dst[0], &src[0], &places[0], len(places))
	}
	for k := done; k < len(places); k++ {
		dst[places[k]] += src[k]
	}
}

// Widen adds an offset to each of some places.
func Widen[P uint16 | uint32](dst []int32, places []P, offset int32) {
	dst = dst[:len(places)]
	done := 0
	if len(places) >= group && assembled && unsafe.Sizeof(places[0]) == 2 {
		done = widen(&dst[0], unsafe.Pointer(&places[0]), offset, len(places))
	}
	for k := done; k < len(places); k++ {
		dst[k] = int32(places[k]) + offset
	}
}

// Tagged is keys with a tag each.
type Tagged struct{ Keys, Tags []int32 }

// Above copies those of src whose key is above a floor, and returns how many they are. dst must have room for all, and what follows them there means nothing.
func Above(dst, src Tagged, floor int32) (count int) {
	keys, tags := dst.Keys[:len(src.Keys)], dst.Tags[:len(src.Keys)]
	done := len(src.Tags[:len(src.Keys)]) &^ (group - 1)
	if done > 0 && assembled {
		count = above(&keys[0], &tags[0], &src.Keys[0], &src.Tags[0], floor, done)
	} else {
		done = 0
	}
	for k := done; k < len(src.Keys); k++ {
		// Each is written, and then counted or not, since a branch could not be foreseen.
		keys[count] = src.Keys[k]
		tags[count] = src.Tags[k]
		count += int(uint32(floor-src.Keys[k]) >> 31)
	}
	return count
}

// group is how many lanes the assembly takes at a time.
const group = 8
