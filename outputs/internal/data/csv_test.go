package data

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/table"
)

func describe(t *table.Table) string {
	var parts []string
	for k, f := range t.Fields {
		part := f.Name + "[" + f.Unit.String() + "]"
		for _, x := range t.Columns[k] {
			switch {
			case table.IsNull(x):
				part += " null"
			case f.Kind == table.Text:
				part += fmt.Sprintf(" %q", table.TextOf(x))
			default:
				part += fmt.Sprint(" ", x)
			}
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, "; ")
}

const plain = "t (ms),I (uA/cm^2)\n0.5,-1.25\n10,3\n"

func TestSpreadsheetsReadAlike(t *testing.T) {
	encoded := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, mark).NewEncoder().String(plain)
		return text
	}
	for _, text := range []string{
		plain, "\ufeff" + plain, strings.ReplaceAll(plain, "\n", "\r\n"), strings.ReplaceAll(plain, "\n", "\r"),
		encoded(unicode.LittleEndian, unicode.UseBOM), encoded(unicode.BigEndian, unicode.IgnoreBOM),
		"t [ms];I [µA/cm²]\n0,5;−1,25\n10;3",
		"t [ms];I [\xb5A/cm\xb2]\n0.5;-1.25\n010;3e0",
		"t (ms)\tI (uA/cm^2)\n0,5\t-1,25\n10\t+3\n",
		"Cell 12, left side\n\n" + plain, "My data,\n,\n" + plain + ",\n\n", "# by hand, on paper\n# " + plain,
		"sep=;\nt (ms);I (uA/cm^2);\n0,5;-1,25;\n \n10;3;\n;;\n",
		"# In the \"delay\" epoch\n" + plain, "# An \"open quote; a; b; c\n#\n" + plain, "% From MATLAB, by hand, twice\n" + plain, "// a\tb\tc\n" + plain,
		"In the \"delay\" epoch\n" + plain, "# cell, 12, left\n" + plain, "\"# saved, by a spreadsheet\",\n" + plain,
		"# By hand, in two, or three\n\nt(ms) I(uA/cm^2)\n0.5 -1.25\n10 3\n", "By hand, in two, or three\n\nt(ms) I(uA/cm^2)\n0.5 -1.25\n10 3\n",
		"# By hand, \"twice\"\n# t(ms) I(uA/cm^2)\n0.5 -1.25\n10 3\n",
		"\"t (ms)\" \"I (uA/cm^2)\"\n\"1\" 0.5 -1.25\n\"7\" 10 3\n", "\"t (ms)\",\"I (uA/cm^2)\"\n\"a\",0.5,-1.25\n\"b\",10,3\n",
		"t (ms)\tI (uA/cm^2)\n1\t0.5\t-1.25\n2\t10\t3\n",
		`"t (ms)", "I (uA/cm^2)"` + "\n\"0,5\",\"-1,25\"\n 10 , 3\n",
		",t (ms),I (uA/cm^2)\n0,0.5,-1.25\n1,10,3\n",
		"# t(ms) I(uA/cm^2)\n0.5   -1.25\n 10 3\n",
	} {
		got, err := Read("a.csv", []byte(text))
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if describe(got) != "t[ms] 0.5 10; I[uA/cm^2] -1.25 3" {
			t.Errorf("%q: %s", text, describe(got))
		}
	}
}

func TestKindsOfColumn(t *testing.T) {
	for text, want := range map[string]string{
		"name,on,w\n\"a, b\",TRUE,NA\n,false,1.500\n": `name[] "a, b" null; on[] 1 0; w[] null 1.5`,
		"Spikes\nt (s)\n0.1\n0.2\n":                   "t[s] 0.1 0.2",
		"t\n0,1\n0,25\n":                              "t[] 0.1 0.25",
		"a;b\n1,234;0,5\n":                            "a[] 1.234; b[] 0.5",
		"x\nNA\n1\n":                                  "x[] null 1",
		"first name\nAda L\n":                         `first_name[] "Ada L"`,
		"x,y\n1.5,1\n,\n\n3.5,3\n":                    "x[] 1.5 null 3.5; y[] 1 null 3",
		"x\n\"\"\n1.5\n\"\"\n":                        "x[] null 1.5 null",
		"x\ty\n\t\n1\t2\n":                            "x[] null 1; y[] null 2",
		"id,t (ns)\n720575940600000001,720575940600000001\nNA,1\n7,2\n": `id[] "720575940600000001" null "7"; t[ns] 7.205759406e+17 1 2`,
		"n\n9007199254740992\n100000000000000000000\n":                  "n[] 9.007199254740992e+15 1e+20",
		"Distances\narea,V1,46\nV1,0,52\n46d,52,0\n":                    `area[] "V1" "46d"; V1[] 0 52; _46[] 52 0`,
		"% correct,a b,a_b,a.b,not\n1,2,3,4,5\n":                        "correct[] 1; a_b_2[] 2; a_b[] 3; a_b_3[] 4; _not[] 5",
		"# name,x\nA,NA\nB,2\n":                                         `name[] "A" "B"; x[] null 2`,
		"area,n\nV1,1\n46,2\nMT,3\n":                                    `area[] "V1" "46" "MT"; n[] 1 2 3`,
		"area\nV1\nMT\n46\nV4\n":                                        `area[] "V1" "MT" "46" "V4"`,
		"day;t（ms）\n01.03.2024;0,5\n":                                   `day[] "01.03.2024"; t[ms] 0.5`,
		"# name x\nA 1\nB 2\n":                                          `name[] "A" "B"; x[] 1 2`,
		"\"x\"\n\"1\" 0.5\n\"2\" NA\n":                                  "x[] 0.5 null",
		"\"Title\"\n\"a\",\"b\"\n1,2\n":                                 "a[] 1; b[] 2",
		"\"a\" \"b\"\n\"u\" \"v w\"\n":                                  `a[] "u"; b[] "v w"`,
	} {
		if got, err := Read("a.csv", []byte(text)); err != nil {
			t.Errorf("%q: %v", text, err)
		} else if describe(got) != want {
			t.Errorf("%q: %s", text, describe(got))
		}
	}
}

func TestDoubtIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"":                            "empty",
		"a,b\n":                       "no rows",
		"1,2\n3,4\n":                  "a.csv:1:1: the first row has numbers",
		"a,b\n1,2\n3\n":               "a.csv:3:1: this row has 1 cells",
		"a,b\n1,2\n0,5,1,5\n":         "a.csv:3:1: this row has 4 cells",
		"a,b\n1,\"1,234\"\n":          "a.csv:2:1: cannot tell whether 1,234",
		"a;b\n0,5;1.234\n":            "cannot tell whether 1.234",
		"a;b\n0,5;1\n0.25;1\n":        "decimal comma, but 0.25 on line 3",
		"a,b\n1,2\nTotal,2\n":         `a.csv:3:1: "Total" in the column a`,
		"a,b\n1,5 ms\n":               `"5 ms" in the column b`,
		"a,b\n1,5%\n":                 `"5%"`,
		"a,b\nms,Hz\n1,2\n":           `a.csv:2:1: "ms"`,
		"A,1\nB,2\n":                  "the first row has numbers",
		"a,b\n1,2,3\n2,5,6\n":         "this row has 3 cells",
		"a,b\n\n1,n.d.\n2,3\n4,5\n":   `"n.d." in the column b`,
		"# a \"b\"\nx,y\n1,\"2\n":     "a.csv:3:1: a quotation mark",
		"a,a\n1,2\n":                  "two columns",
		"a,,c\n1,2,3\n":               "column 2 has values but no name",
		"a (parsec),b\n1,2\n":         "is not a unit",
		"a,b\n1,\"2\n3,4\n":           "a.csv:2:1: a quotation mark",
		"PK\x03\x04":                  "workbook",
		"PAR1\x15 and nothing else..": "damaged",
	} {
		if _, err := Read("a.csv", []byte(text)); !diag.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestAnyTextIsReadOrRefused(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{",", ";", "\t", "\n", "\n", " ", `"`, "1", "0.5", "a", "b", "#", "(ms)", "NA", "\xff", "\x00"}
	for range 5000 {
		text := ""
		for range random.IntN(16) {
			text += pieces[random.IntN(len(pieces))]
		}
		got, err := Read("a.csv", []byte(text))
		if err != nil && !diag.Is(err) || err == nil && got.Columns.Rows() == 0 {
			t.Fatalf("%q: %v", text, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range []string{plain, "# a \"b\"\nx y\n1 2\n", "\"x\"\n\"1\" 0.5\n", "a;b\n0,5;NA\n;\n1;2\n", "id,46\n720575940600000001,1\n"} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		got, err := Read("a.csv", content)
		if err != nil {
			if !diag.Is(err) {
				t.Fatalf("the error has no place: %v", err)
			}
			return
		}
		for k, field := range got.Fields {
			if !expr.IsName(field.Name) || table.Index(got.Fields, field.Name) != k || len(got.Columns[k]) != got.Columns.Rows() {
				t.Fatalf("column %d is unsound: %s", k, describe(got))
			}
		}
	})
}
