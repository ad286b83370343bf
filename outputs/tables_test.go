package outputs

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"linger/internal/diag"
	"linger/internal/needs"
	"linger/internal/table"
	"linger/internal/unit"
)

func rates() *table.Table {
	ms, _ := unit.Parse("ms")
	mV, _ := unit.Parse("mV")
	return &table.Table{
		Fields: []table.Field{
			{Name: "trial", Kind: table.Int}, {Name: "case", Kind: table.Text}, {Name: "tau", Unit: ms, Exact: true},
			{Name: "t", Unit: unit.Second}, {Name: "V", Unit: mV}, {Name: "ok", Kind: table.Bool},
		},
		Columns: table.Batch{
			{0, 0, 1, 1}, {table.Intern("µ"), table.Intern("µ"), table.Intern("b"), table.Null}, {0.0041, 0.0041, 0.0003, 0.0003},
			{0.1, 0.3, 0.1, 0.3}, {-0.0625, math.NaN(), table.Null, 0.5}, {1, 0, table.Null, 1},
		},
	}
}

// published returns a folder with a table in both formats, an empty one, and one of several row groups.
func published(t *testing.T) string {
	f := begin(t, t.TempDir(), "x")
	long := table.New(rates().Fields)
	for batch := rates().Columns; long.Columns.Rows() < 140_000; {
		long.Append(batch)
	}
	for _, format := range []Format{Parquet, Arrow} {
		addTable(t, f, "rates", rates(), format)
		addTable(t, f, "empty", table.New(rates().Fields), format)
		addTable(t, f, "long", long, format)
	}
	must(t, f.Publish(&Manifest{Checks: []Check{{Claim: "c", Value: 2, Low: 1, High: Number(math.Inf(1)), Unit: "s", Passed: true}}}))
	return f.Path()
}

// runScript runs code in a folder, unless the probe shows that a library is missing.
func runScript(t *testing.T, dir, program, flag, probe, code string) {
	t.Helper()
	path := needs.Program(t, program)
	if exec.Command(path, flag, probe).Run() != nil {
		needs.Missing(t, program+" that can "+probe)
	}
	command := exec.Command(path, flag, probe+"\n"+code)
	command.Dir = dir
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}

func TestPythonReadsAndWritesTables(t *testing.T) {
	t.Parallel()
	dir := published(t)
	runScript(t, dir, "python3", "-c", "import duckdb, pandas, pyarrow.parquet, pyarrow.feather", `
for read, low, ext in (pandas.read_parquet, pyarrow.parquet.read_table, ".parquet"), (pandas.read_feather, pyarrow.feather.read_table, ".arrow"):
    d = read("rates" + ext)
    assert list(d.trial[d.t == 0.3]) == [0, 1] and str(d.trial.dtype) == "int32", d
    assert list(d.tau) == [4.1, 4.1, 0.3, 0.3] and d.V[0] == -62.5 and d.case[0] == "\u00b5", d
    assert read("empty" + ext).shape == (0, 6) and (read("long" + ext).t == 0.3).sum() == 70000
    a = low("rates" + ext)
    assert a.schema.field("V").metadata[b"unit"] == b"mV" and a["V"].null_count == 1
    assert a["ok"].to_pylist() == [True, False, None, True]
assert duckdb.sql("select count(*) filter (t = 0.3), count(*) filter (V is null) from 'long.parquet'").fetchone() == (70000, 35000)
assert duckdb.sql("select count(*) from 'rates.parquet' where V = 'nan'::double").fetchone() == (1,)
assert duckdb.sql("select count(*) from 'empty.parquet'").fetchone() == (0,)
assert b'"V":"mV"' in duckdb.sql("select value from parquet_kv_metadata('rates.parquet') where key = 'units'").fetchone()[0]
assert duckdb.sql("from 'checks.parquet'").fetchall() == [("c", 2, 1, None, "s", True, None, None)]

pandas.DataFrame({"n": [1, 2], "I (nA)": [0.5, None], "wait": pandas.to_timedelta([3, 4], "ms").as_unit("ms")}, index=[7, 3]).to_parquet("pandas.parquet")
duckdb.sql("copy (select 0.3 as small, -1.25::decimal(30, 2) as wide, 4000000000::uinteger as big) to 'duck.parquet'")
duckdb.sql("""copy (select date '2020-01-31' as day, timestamp '2020-01-31 10:00:01.5' as clock, [1, 2] as list, {'a': 1} as nested,
    720575940600000001 as id, 720575940600000001::decimal(30, 0) as wide, 18446744073709551615::ubigint as top, 0.1::float as single) to 'types.parquet'""")
pandas.DataFrame({"set size": [1, 2, 3]}, index=pandas.RangeIndex(0, 30, 10, name="t")).to_parquet("index.parquet")
import decimal, numpy, pyarrow as pa
write = pyarrow.parquet.write_table
write(pa.table({"price": pa.array([decimal.Decimal("1.5")], pa.decimal32(5, 1)), "wait": pa.array([3], pa.duration("us")), "none": [None],
    "half": numpy.array([0.1], "float16"), "t (ms)": pa.array([7], pa.int32())}), "new.parquet")
write(pa.table({"x": [0.5]}), "lz4.parquet", compression="lz4")
write(pa.table({"x": [0.5]}), "split.parquet", use_dictionary=False, use_byte_stream_split=True)
`)
	text := func(s string) []float64 { return []float64{table.Intern(s)} }
	id := text("720575940600000001")
	for name, want := range map[string]string{
		"pandas.parquet": "[n[] I[nA] wait[ms]] [[1 2] [0.5 NaN] [3 4]]",
		"duck.parquet":   "[small[] wide[] big[]] [[0.3] [-1.25] [4e+09]]",
		"index.parquet":  "[set_size[] t[]] [[1 2 3] [0 10 20]]",
		"new.parquet":    "[price[] wait[us] none[] half[] t[ms]] [[1.5] [3] [NaN] [0.1] [7]]",
		"types.parquet": fmt.Sprint("[day[] clock[] id[] wide[] top[] single[]] ",
			table.Batch{text("2020-01-31"), text("2020-01-31 10:00:01.5"), id, id, text("18446744073709551615"), {0.1}}),
	} {
		if got := readBack(t, dir, name); got != want {
			t.Errorf("%s: %s", name, got)
		}
	}
	for name, want := range map[string]string{"lz4.parquet": "compressed with LZ4", "split.parquet": "BYTE_STREAM_SPLIT"} {
		if _, err := ReadData(name, []byte(content(dir, name))); !diag.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestTextFromR(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	runScript(t, dir, "Rscript", "-e", "library(utils)", `
d <- data.frame(rt.s = c(0.5, NA, 2), n = 1:3)
write.table(d, "default"); write.table(d, "tabs", sep = "\t", quote = FALSE); write.table(d, "commas", sep = ",")
write.table(d, "unnamed", row.names = FALSE); write.csv(d, "csv"); write.csv2(d, "csv2")`)
	for _, name := range []string{"default", "tabs", "commas", "unnamed", "csv", "csv2"} {
		if got := readBack(t, dir, name); got != "[rt_s[] n[]] [[0.5 NaN 2] [1 2 3]]" {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestRReadsTables(t *testing.T) {
	t.Parallel()
	runScript(t, published(t), "Rscript", "-e", "library(arrow)", `
for (d in list(read_parquet("long.parquet"), read_feather("long.arrow"))) stopifnot(sum(d$t == 0.3) == 70000, is.integer(d$trial), d$tau[1] == 4.1, is.nan(d$V[2]), is.na(d$ok[3]))
stopifnot(nrow(read_parquet("empty.parquet")) == 0, read_parquet("checks.parquet")$passed)`)
}

func readBack(t *testing.T, dir, name string) string {
	t.Helper()
	rows, err := ReadData(name, []byte(content(dir, name)))
	must(t, err)
	var heads []string
	for _, f := range rows.Fields {
		heads = append(heads, f.Name+"["+f.Unit.String()+"]")
	}
	return fmt.Sprint(heads, rows.Columns)
}

func TestResultsServeAsData(t *testing.T) {
	dir := published(t)
	want := fmt.Sprint("[trial[] case[] tau[ms] t[s] V[mV] ok[]] [[0 0 1 1] ", rates().Columns[1],
		" [4.1 4.1 0.3 0.3] [0.1 0.3 0.1 0.3] [-62.5 NaN NaN 500] [1 0 NaN 1]]")
	if got := readBack(t, dir, "rates.parquet"); got != want {
		t.Error(got)
	}
	whole := []byte(content(dir, "rates.parquet"))
	for size := range whole {
		if _, err := ReadData("cut.parquet", whole[:size]); !diag.Is(err) {
			t.Fatalf("cut at %d bytes: %v", size, err)
		}
	}
}

// BenchmarkTable writes and syncs 2.4 million rows of four keys and two noisy values.
func BenchmarkTable(b *testing.B) {
	fields := rates().Fields
	rows := table.New([]table.Field{{Name: "point", Kind: table.Int}, fields[2], fields[0], fields[3], {Name: "x"}, {Name: "y"}})
	for k := range 600_000 {
		rows.Append(table.Batch{{1}, {0.02}, {float64(k / 60)}, {float64(k%60) / 10}, {rand.NormFloat64()}, {rand.NormFloat64()}})
	}
	for _, format := range []Format{Parquet, Arrow} {
		b.Run(string(format), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				f := begin(b, b.TempDir(), "x")
				w, err := f.Table("walk", rows.Fields, format)
				must(b, err)
				for range 4 {
					must(b, w.Write(rows.Columns))
				}
				must(b, w.Close())
				b.ReportMetric(float64(w.entry.Bytes)/1e6, "MB")
			}
		})
	}
}
