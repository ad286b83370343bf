package data

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"linger/internal/diag"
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
		"sep=;\nt (ms);I (uA/cm^2);\n0,5;-1,25;\n;;\n10;3;\n",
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
		"first name\nAda L\n":                         `first name[] "Ada L"`,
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
