// Package human writes sizes, counts and times for people.
package human

import (
	"fmt"
	"math"
	"strconv"
)

// Bytes writes a size with about two digits: "1.5 GB".
func Bytes(n float64) string {
	units := []string{"B", "kB", "MB", "GB", "TB", "PB"}
	for ; n >= 999.5 && len(units) > 1; n /= 1000 {
		units = units[1:]
	}
	if n < 9.95 && units[0] != "B" {
		return fmt.Sprintf("%.1f %s", n, units[0])
	}
	return fmt.Sprintf("%.0f %s", n, units[0])
}

// Count writes a whole number in groups of three digits: "40,000".
func Count[N int | int64 | float64](n N) string {
	text := strconv.FormatFloat(math.Round(float64(n)), 'f', 0, 64)
	for at := len(text) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

// Plural writes a count of things: "1 trial", "40,000 trials".
func Plural(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return Count(n) + " " + thing + "s"
}

// Seconds writes a length of time: "0.31 s", "12 s", "3 min 20 s", "2 h 5 min".
func Seconds(s float64) string {
	switch whole := math.Round(s); {
	case s < 0.995:
		return fmt.Sprintf("%.2f s", s)
	case s < 9.95:
		return fmt.Sprintf("%.1f s", s)
	case whole < 60:
		return fmt.Sprintf("%.0f s", s)
	case whole < 3600:
		return fmt.Sprintf("%.0f min %.0f s", math.Floor(whole/60), math.Mod(whole, 60))
	case whole < 48*3600:
		return fmt.Sprintf("%.0f h %.0f min", math.Floor(whole/3600), math.Floor(math.Mod(whole, 3600)/60))
	}
	return Count(s/86400) + " days"
}
