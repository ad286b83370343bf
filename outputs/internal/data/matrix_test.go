package data

import (
	"encoding/binary"
	"strings"
	"testing"

	"linger/internal/diag"
	"linger/internal/table"
)

func TestMatrices(t *testing.T) {
	const bare, named = "_0[] 0 1.5; _1[] 1 0", `row_label[] "a" "b"; a[] 0 1.5; b[] 1 0`
	for text, want := range map[string]string{
		"0,1\n1.5,0\n": bare, "0;1\n1,5;0\n": bare, "# saved\n  0.0e+00   1.0e+00\n  1.5e+00   0.0e+00\n": bare, "0\t1\n1.5\t0": bare,
		",a,b\na,0,1\nb,1.5,0\n": named, "area,a,b\na,0,1\nb,1.5,0\n": named, "\"a\" \"b\"\n\"a\" 0 1\n\"b\" 1.5 0\n": named, "\ta\tb\na\t0\t1\nb\t1.5\t0\n": named,
		"a,b\n0,1\n1.5,0\n":                  "a[] 0 1.5; b[] 1 0",
		"a (mV),b (mV)\n0,1\n1.5,0\n":        "a[mV] 0 1.5; b[mV] 1 0",
		"V1 (left),V1 (right)\n0,1\n1.5,0\n": "V1_left[] 0 1.5; V1_right[] 1 0",
		"a,0,1\nb,1.5,0\n":                   `row_label[] "a" "b"; ` + bare,
		"area,46,9\n46,0,1\n9,1.5,0\n":       `row_label[] "46" "9"; _46[] 0 1.5; _9[] 1 0`,
		"True,False\nFalse,True\n":           "_0[] 1 0; _1[] 0 1",
		"1\n2\n":                             "_0[] 1 2",
		"1 2\n":                              "_0[] 1; _1[] 2",
		"0,1\n,3\n":                          "_0[] 0 null; _1[] 1 3",
		",i,j,w (mV)\n0,a,b,1\n1,b,a,2\n":    `i[] "a" "b"; j[] "b" "a"; w[mV] 1 2`,
		"0,1\n1.5,0,3\n":                     "error",
		"i,j\n0,1\n1,0,3\n":                  "error",
		",a,a\na,0,1\nb,1.5,0\n":             "error",
		"":                                   "error",
	} {
		got := "error"
		if read, err := ReadConnections("a.csv", []byte(text)); !diag.Is(err) {
			got = describe(read)
		}
		if got != want {
			t.Errorf("%q is read as %s, want %s", text, got, want)
		}
	}
}

func npy(descr, shape string, fortran bool, cells string) []byte {
	order := map[bool]string{true: "True", false: "False"}[fortran]
	header := "{'descr': " + descr + ", 'fortran_order': " + order + ", 'shape': " + shape + ", }  \n"
	return append(binary.LittleEndian.AppendUint16([]byte(npyMagic+"\x01\x00"), uint16(len(header))), header+cells...)
}

func TestNpy(t *testing.T) {
	for _, c := range []struct {
		content []byte
		want    string
	}{
		{npy("'|i1'", "(2, 3)", false, "\x01\x02\x03\x04\x05\xff"), "_0[] 1 4; _1[] 2 5; _2[] 3 -1"},
		{npy("'|u1'", "(2, 3)", true, "\x01\x02\x03\x04\x05\xff"), "_0[] 1 2; _1[] 3 4; _2[] 5 255"},
		{npy("'>i2'", "(1,)", false, "\xff\xfe"), "_0[] -2"},
		{npy("'<f4'", "(2,)", false, "\xcd\xcc\xcc\x3d\x00\x00\xc0\x7f"), "_0[] 0.1 null"},
		{npy("'>f8'", "(1, 1)", false, "\x3f\xf8\x00\x00\x00\x00\x00\x00"), "_0[] 1.5"},
		{npy("'<u8'", "(1,)", false, "\x01\x00\x00\x00\x00\x00\x00\x0a"), `_0[] "720575940379279361"`},
		{npy("[('i', '<U2'), ('', '|V1'), ('t (ms)', '<f2'), ('on', '|b1')]", "(1,)", false, "\xb5\x00\x00\x00\x00\x00\x00\x00?\x00\x3e\x01"), `i[] "µ"; t[ms] 1.5; on[] 1`},
		{npy("'|O'", "(1,)", false, "pickle"), "real numbers or text"},
		{npy("'<c16'", "(1,)", false, strings.Repeat("\x00", 16)), "real numbers or text"},
		{npy("'|i1'", "(1, 1, 1)", false, "\x00"), "a vector, a matrix"},
		{npy("[('a', '<f8', (2,))]", "(1,)", false, strings.Repeat("\x00", 16)), "hold arrays"},
		{npy("'|i1'", "(0, 2)", false, ""), "empty"},
		{npy("'|i1'", "(2, 3)", false, "\x01"), "not a whole .npy file"},
		{npy("'|i1'", "(99999999999999999999, 3)", false, "\x01"), "the limit"},
		{[]byte("1,2\n"), "not a whole .npy file"},
	} {
		read, err := Read("a.npy", c.content)
		if err == nil && describe(read) != c.want || err != nil && (!diag.Is(err) || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%q gives %v, %v; want %s", c.content, read, err, c.want)
		}
	}
}

// FuzzReadConnections holds that any file is a clear mistake or a sound table.
func FuzzReadConnections(f *testing.F) {
	f.Add([]byte(",a,b\na,0,1\nb,1.5,0\n"))
	f.Add([]byte("\"a\"\n\"b\" 1\n"))
	f.Add(npy("'<i2'", "(2, 1)", true, "abcd"))
	f.Add(npy("[('i', '|S2'), ('j', '<f2')]", "(1,)", false, "abcd"))
	f.Fuzz(func(t *testing.T, content []byte) {
		got, err := ReadConnections("a", content)
		if err != nil {
			if !diag.Is(err) {
				t.Fatalf("the error has no place: %v", err)
			}
			return
		}
		for k, field := range got.Fields {
			if table.Index(got.Fields, field.Name) != k || len(got.Columns[k]) != got.Columns.Rows() {
				t.Fatalf("column %d is unsound: %s", k, describe(got))
			}
		}
	})
}
