package tablefile

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"syscall"
	"testing"

	"linger/internal/table"
	"linger/internal/unit"
)

var formats = map[string]func(io.Writer, []table.Field) *Writer{"parquet": NewParquet, "arrow": NewArrow}

func sample(rows int, nan float64) *table.Table {
	mV, _ := unit.Parse("mV")
	t := table.New([]table.Field{{Name: "trial", Kind: table.Int}, {Name: "case", Kind: table.Text}, {Name: "ok", Kind: table.Bool}, {Name: "V", Unit: mV}})
	random := rand.New(rand.NewPCG(1, 2))
	for k := range rows {
		row := table.Batch{{float64(k / 100)}, {table.Intern([]string{"a", "µ"}[k/50%2])}, {float64(k % 2)}, {random.NormFloat64()}}
		if k%7 == 0 {
			row[k%4][0] = []float64{table.Null, nan}[k/28%2]
		}
		t.Append(row)
	}
	return t
}

func write(w *Writer, t *table.Table, size func() int) error {
	for from := 0; from < t.Columns.Rows(); {
		to := min(from+size(), t.Columns.Rows())
		var batch table.Batch
		for _, c := range t.Columns {
			batch = append(batch, c[from:to])
		}
		if err := w.Write(batch); err != nil {
			return err
		}
		from = to
	}
	return w.Close()
}

func TestBytesDependOnRowsAlone(t *testing.T) {
	const rows = 2*chunkRows + 77
	random := rand.New(rand.NewPCG(5, 6))
	one := sample(rows, math.NaN())
	other := sample(rows, math.Float64frombits(0xfff8_0000_0000_0123))
	for name, start := range formats {
		var want bytes.Buffer
		if err := write(start(&want, one.Fields), one, func() int { return rows }); err != nil {
			t.Fatal(err)
		}
		for _, most := range []int{3, 1000, 100_000} {
			var got bytes.Buffer
			if err := write(start(&got, other.Fields), other, func() int { return random.IntN(most) }); err != nil {
				t.Fatal(err)
			}
			if !bytes.Equal(got.Bytes(), want.Bytes()) {
				t.Errorf("%s differs with batches of up to %d rows", name, most)
			}
		}
	}
}

type disk struct{ free int }

func (d *disk) Write(p []byte) (int, error) {
	n := min(len(p), d.free)
	d.free -= n
	if n < len(p) {
		return n, syscall.ENOSPC
	}
	return n, nil
}

func TestDiskFillsAtAnyByte(t *testing.T) {
	rows, all := sample(20, math.NaN()), func() int { return 20 }
	for name, start := range formats {
		var whole bytes.Buffer
		if err := write(start(&whole, rows.Fields), rows, all); err != nil {
			t.Fatal(err)
		}
		for free := range whole.Len() {
			if err := write(start(&disk{free}, rows.Fields), rows, all); !errors.Is(err, syscall.ENOSPC) {
				t.Fatalf("%s with room for %d of %d bytes: %v", name, free, whole.Len(), err)
			}
		}
	}
}

func TestIntegersAreNotTruncated(t *testing.T) {
	for _, x := range []float64{0.5, 1 << 31, math.Inf(-1)} {
		if NewParquet(io.Discard, []table.Field{{Name: "n", Kind: table.Int}}).Write(table.Batch{{x}}) == nil {
			t.Errorf("%v was written as an int32", x)
		}
	}
}
