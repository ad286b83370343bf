package data

import (
	"bytes"
	"encoding/binary"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"linger/internal/diag"
	"linger/internal/table"
)

const npyMagic = "\x93NUMPY"

// The header of a .npy file is a Python dictionary with these three keys.
var (
	npyShape   = regexp.MustCompile(`'shape':\s*\(([\d\s,L]*)\)`)
	npyFortran = regexp.MustCompile(`'fortran_order':\s*True`)
	npyDescr   = regexp.MustCompile(`'descr':\s*(?:'([^']*)'|\[(.*)\])`)
	npyMember  = regexp.MustCompile(`\(\s*'([^']*)',\s*'([^']*)'\s*\)[\s,]*`)
	npyCode    = regexp.MustCompile(`^[<>|](?:b1|[iu][1248]|f[248]|[USV][1-9]\d{0,5})$`)
)

// An npyType is how one cell is stored.
type npyType struct {
	letter byte // NumPy's
	size   int
	order  binary.ByteOrder
}

// An npyColumn is where a column's cells lie among the bytes of an array.
type npyColumn struct {
	name          string
	cell          npyType
	first, stride int
}

// An npyReader reads NumPy's format: a vector, a matrix, or a vector of records.
type npyReader struct {
	at      diag.Pos
	header  string
	cells   []byte
	rows    int
	columns []npyColumn
}

func readNpy(at diag.Pos, content []byte) (*table.Table, error) {
	r := npyReader{at: at}
	if err := r.split(content); err != nil {
		return nil, err
	}
	if err := r.findColumns(); err != nil {
		return nil, err
	}
	t := &table.Table{}
	for _, c := range r.columns {
		if err := addField(at, t, c.name); err != nil {
			return nil, err
		}
		last := len(t.Fields) - 1
		t.Fields[last].Kind, t.Columns[last] = c.read(r.cells, r.rows)
	}
	return t, nil
}

func (r *npyReader) damaged() error {
	return diag.Errorf(r.at, "this is not a whole .npy file").Hint("write it again with numpy.save")
}

func (r *npyReader) split(content []byte) error {
	const lengthAt = len(npyMagic) + 2 // after the version
	if !bytes.HasPrefix(content, []byte(npyMagic)) || len(content) < lengthAt+4 {
		return r.damaged()
	}
	start, length := lengthAt+2, int(binary.LittleEndian.Uint16(content[lengthAt:]))
	if version := content[len(npyMagic)]; version > 1 {
		start = lengthAt + 4
		length = int(binary.LittleEndian.Uint32(content[lengthAt:]))
	}
	if length < 0 || length > len(content)-start {
		return r.damaged()
	}
	r.header = string(content[start : start+length])
	r.cells = content[start+length:]
	return nil
}

func (r *npyReader) findColumns() error {
	shape, descr := npyShape.FindStringSubmatch(r.header), npyDescr.FindStringSubmatch(r.header)
	if shape == nil || descr == nil {
		return r.damaged()
	}
	var lengths []int
	for _, digits := range strings.FieldsFunc(shape[1], func(c rune) bool { return c < '0' || c > '9' }) {
		length, _ := strconv.Atoi(digits) // out of range gives the largest int
		lengths = append(lengths, length)
	}
	records := descr[1] == ""
	switch {
	case len(lengths) == 0 || len(lengths) > 2 || records && len(lengths) > 1:
		return diag.Errorf(r.at, "this array has the shape (%s), but a table is a vector, a matrix or a vector of records", shape[1])
	case slices.Contains(lengths, 0):
		return diag.Errorf(r.at, "this array is empty")
	}
	r.rows = lengths[0]
	if records {
		return r.findMembers(descr[2])
	}
	return r.findPlain(descr[1], append(lengths, 1)[1])
}

func (r *npyReader) findPlain(code string, width int) error {
	cell, err := r.cellType(code)
	if err != nil {
		return err
	}
	if err := r.checkLength(width, int64(width)*int64(cell.size)); err != nil {
		return err
	}
	across, down := cell.size, cell.size*width
	if npyFortran.MatchString(r.header) {
		across = cell.size * r.rows
		down = cell.size
	}
	for k := range width {
		r.columns = append(r.columns, npyColumn{strconv.Itoa(k), cell, k * across, down})
	}
	return nil
}

func (r *npyReader) findMembers(list string) error {
	if list == "" || strings.TrimSpace(npyMember.ReplaceAllString(list, "")) != "" {
		return diag.Errorf(r.at, "the records of this array hold arrays or other records, which a table cannot")
	}
	size := 0
	for _, m := range npyMember.FindAllStringSubmatch(list, -1) {
		cell, err := r.cellType(m[2])
		if err != nil {
			return err
		}
		if isPadding := m[1] == ""; !isPadding {
			r.columns = append(r.columns, npyColumn{name: m[1], cell: cell, first: size})
		}
		size += cell.size
	}
	for k := range r.columns {
		r.columns[k].stride = size
	}
	return r.checkLength(len(r.columns), int64(size))
}

func (r *npyReader) checkLength(columns int, rowBytes int64) error {
	if err := checkSize(r.at, int64(r.rows), columns); err != nil {
		return err
	}
	if columns == 0 || rowBytes > maxBytes || int64(r.rows)*rowBytes != int64(len(r.cells)) {
		return r.damaged()
	}
	return nil
}

func (r *npyReader) cellType(code string) (npyType, error) {
	if !npyCode.MatchString(code) {
		return npyType{}, diag.Errorf(r.at, "this array holds values of the type %q, and a table holds real numbers or text", code).
			Hint("convert it with astype(float) or astype(str); a sparse matrix needs toarray()")
	}
	cell := npyType{letter: code[1], order: binary.LittleEndian}
	cell.size, _ = strconv.Atoi(code[2:]) // it is a few digits
	if code[0] == '>' {
		cell.order = binary.BigEndian
	}
	if cell.letter == 'U' {
		cell.size *= 4
	}
	return cell, nil
}

func (c npyColumn) read(cells []byte, rows int) (table.Kind, []float64) {
	cellAt := func(row int) []byte { return cells[c.first+row*c.stride:][:c.cell.size] }
	kind := table.Float
	switch c.cell.letter {
	case 'b':
		kind = table.Bool
	case 'U', 'S', 'V':
		kind = table.Text
	case 'i', 'u':
		for row := 0; c.cell.size == 8 && kind == table.Float && row < rows; row++ {
			if b := cellAt(row); math.Abs(c.cell.number(b)) >= 1<<53 && table.LosesDigits(c.cell.text(b)) {
				kind = table.Text
			}
		}
	}
	values := make([]float64, rows)
	for row := range values {
		if kind == table.Text {
			values[row] = table.Intern(c.cell.text(cellAt(row)))
			continue
		}
		values[row] = c.cell.number(cellAt(row))
		if math.IsNaN(values[row]) {
			values[row] = table.Null
		}
	}
	return kind, values
}

func (t npyType) bits(b []byte) uint64 {
	switch t.size {
	case 2:
		return uint64(t.order.Uint16(b))
	case 4:
		return uint64(t.order.Uint32(b))
	case 8:
		return t.order.Uint64(b)
	}
	return uint64(b[0])
}

func (t npyType) signed(b []byte) int64 {
	unused := 64 - 8*t.size
	return int64(t.bits(b)<<unused) >> unused
}

func (t npyType) number(b []byte) float64 {
	switch {
	case t.letter == 'b':
		return truth(b[0] != 0)
	case t.letter == 'i':
		return float64(t.signed(b))
	case t.letter == 'u':
		return float64(t.bits(b))
	case t.size == 2:
		return widenHalf(uint16(t.bits(b)))
	case t.size == 4:
		return widen(math.Float32frombits(uint32(t.bits(b))))
	}
	return math.Float64frombits(t.bits(b))
}

func (t npyType) text(b []byte) string {
	switch t.letter {
	case 'i':
		return strconv.FormatInt(t.signed(b), 10)
	case 'u':
		return strconv.FormatUint(t.bits(b), 10)
	case 'U':
		var letters []rune
		for letter := range slices.Chunk(b, 4) {
			letters = append(letters, rune(t.order.Uint32(letter)))
		}
		b = []byte(string(letters))
	}
	return strings.ToValidUTF8(strings.TrimRight(string(b), "\x00"), "?")
}
