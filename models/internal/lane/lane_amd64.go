//go:build !race

package lane

import (
	"math/bits"
	"unsafe"

	"golang.org/x/sys/cpu"
)

var assembled = cpu.X86.HasAVX2

// pickGroups chooses by the bytes of a value and of a place. Like those below up to widen, it returns how many lanes it has done.
func pickGroups(dst, src, places unsafe.Pointer, count int, value, place uintptr) int {
	switch {
	case value == 8 && place == 4:
		return pick(dst, src, places, count)
	case value == 8 && place == 2:
		return pickByNarrow(dst, src, places, count)
	case value == 4 && place == 4:
		return pickHalves(dst, src, places, count)
	}
	return 0
}

//go:noescape
func pick(dst, src, places unsafe.Pointer, count int) int

//go:noescape
func pickByNarrow(dst, src, places unsafe.Pointer, count int) int

//go:noescape
func pickHalves(dst, src, places unsafe.Pointer, count int) int

//go:noescape
func put(dst, src *float64, places unsafe.Pointer, count int) int

//go:noescape
func addAt(dst, src *float64, places *int32, count int) int

//go:noescape
func widen(dst *int32, places unsafe.Pointer, offset int32, count int) int

func above(keys, tags, fromKeys, fromTags *int32, floor int32, count int) int {
	return pack(keys, tags, fromKeys, fromTags, floor, count, &packings[0][0])
}

//go:noescape
func pack(keys, tags, fromKeys, fromTags *int32, floor int32, count int, packings *uint8) int

// packings has, for each mask of a group, the lanes that are set in it.
var packings = func() (all [1 << group][group]uint8) {
	for mask := range all {
		for k, rest := 0, uint(mask); rest != 0; k, rest = k+1, rest&(rest-1) {
			all[mask][k] = uint8(bits.TrailingZeros(rest))
		}
	}
	return all
}()
