package network

import "slices"

// Mirrored returns the synapses of one population onto itself with one back for each, and no pair twice. They must be listed,
// and have no weights yet. With half, only those onto a target of a number no lower than the source's count.
func (s *Synapses) Mirrored(crew Crew, half bool) (*Synapses, error) {
	in := s.Incoming(s.InDegrees())
	return listTwice(crew, s.Shape, 2*float64(s.Len()), func() func(j int) []int32 {
		var targets []int32
		return func(j int) []int32 {
			lo, hi := s.Range(j)
			back := in.Sources[in.Start[j]:in.Start[j+1]]
			targets = s.AppendTargets(append(targets[:0], back...), lo, hi, 0)
			if half {
				lower, _ := slices.BinarySearch(back, int32(j))
				higher, _ := slices.BinarySearch(targets[len(back):], int32(j))
				return slices.Delete(targets, lower, len(back)+higher)
			}
			slices.Sort(targets)
			return slices.Compact(targets)
		}
	})
}
