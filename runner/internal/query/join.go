package query

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query/batch"
	"linger/runner/internal/query/stream"
)

// Limits on a join that multiplies rows, which is nearly always for want of a
// shared key: about a minute of reading, and 16 GB of numbers in a file.
const (
	maxJoined  = 5e9
	maxWritten = 2e9
)

// A join pairs each row of left, which streams, with the rows of right that have the same keys.
type join struct {
	catalog             *Catalog
	left, right         *frame
	name                spec.Name // of right
	leftKeys, rightKeys []int
	added               []int // the columns that right adds

	partners lazy[*partners]
	size     lazy[float64]
	spare    spare[pairs]
}

// partners is the right side of a join, in memory.
type partners struct {
	columns table.Batch
	index   *batch.RowIndex
	// repeats are further keys of the left rows, by their point.
	repeats table.Batch
}

func (c *Catalog) join(left, right *frame, name spec.Name) (*frame, error) {
	j := &join{catalog: c, left: left, right: right, name: name}
	f := *left
	f.source = ""
	f.fields = slices.Clone(left.fields)
	f.members = maps.Clone(left.members)
	f.needs = set{}
	f.needs.add(left.needs)
	f.needs.add(right.needs)
	f.origins = slices.Concat(left.origins, right.origins)
	f.join = j
	f.scan = j.scan
	c.remember(right.inputs, j.partners.forget)
	c.remember(f.inputs, j.size.forget)
	noKeys := len(left.keys())+len(right.keys()) == 0 && left.isData() && right.isData()

	m := member{map[string]int{}, right.origins}
	for k, field := range right.fields {
		at := table.Index(left.fields, field.Name)
		isKey := left.isKey(field.Name) || right.isKey(field.Name)
		sameDraw := j.sameRun() && slices.Contains(right.draws, field.Name)
		shared := isKey || sameDraw || noKeys
		switch {
		case field.Name == "point" && !right.isData() && !j.sameRun():
			continue
		case at >= 0 && shared:
			if err := agree(left.fields[at], field, name); err != nil {
				return nil, err
			}
			j.leftKeys = append(j.leftKeys, at)
			j.rightKeys = append(j.rightKeys, k)
			f.fields[at].Key = f.fields[at].Key || field.Key
		default:
			at = len(f.fields)
			f.fields = append(f.fields, field)
			j.added = append(j.added, k)
		}
		m.columns[field.Name] = at
	}
	f.members[name.Text] = m
	for _, a := range right.axes {
		if !left.isAxis(a.Columns[0]) {
			f.axes = append(slices.Clip(f.axes), a)
		}
	}
	return &f, nil
}

func (j *join) sameRun() bool { return j.left.run != nil && j.left.run == j.right.run }

func (j *join) load() (*partners, error) {
	right, err := j.catalog.Load(j.name.Text)
	if err != nil {
		return nil, err
	}
	p := &partners{columns: batch.Pick(right.Columns, j.added)}
	keys := batch.Pick(right.Columns, j.rightKeys)
	if run := j.left.run; run != nil && !j.sameRun() {
		for _, a := range run.Axes {
			leftRepeats, err := run.Points.Repeats(a.Name)
			if err != nil {
				return nil, err
			}
			if leftRepeats == nil {
				continue
			}
			rightRepeats, err := j.rightRepeats(a, right)
			if err != nil {
				return nil, err
			}
			if rightRepeats != nil {
				keys = append(keys, rightRepeats)
				p.repeats = append(p.repeats, leftRepeats)
			}
		}
	}
	p.index = batch.NewRowIndex(keys, right.Columns.Rows())
	return p, nil
}

// rightRepeats serves to pair the second of some equal rows of a swept table
// with the second, and not with all. It counts them for each row of right, if
// that is the table of the axis or comes from a sweep of it, and otherwise returns nil.
func (j *join) rightRepeats(a Axis, right *table.Table) (column []float64, err error) {
	if a.Rows == j.name.Text && j.right.isData() {
		for _, earlier := range batch.Pick(right.Columns, j.rightKeys).Repeats() {
			column = append(column, float64(earlier))
		}
		return column, nil
	}
	run := j.right.run
	if a.Rows == "" || run == nil {
		return nil, nil
	}
	k := slices.IndexFunc(run.Axes, func(other Axis) bool { return other.Rows == a.Rows })
	if k < 0 {
		return nil, nil
	}
	repeats, err := run.Points.Repeats(run.Axes[k].Name)
	if repeats == nil {
		return nil, err
	}
	return atPoints(repeats, right.Columns[table.Index(right.Fields, "point")]), nil
}

func atPoints(values, points []float64) []float64 {
	column := make([]float64, len(points))
	for row, point := range points {
		column[row] = values[int(point)]
	}
	return column
}

// match calls visit with each row of a batch of left, and its partners.
func (j *join) match(p *partners, b table.Batch, visit func(row int, partners []int32) error) error {
	keys := batch.Pick(b, j.leftKeys)
	for _, repeats := range p.repeats {
		keys = append(keys, atPoints(repeats, b[table.Index(j.left.fields, "point")]))
	}
	var rows []int32
	for row := range b.Rows() {
		if row == 0 || !batch.SameRows(keys, row, row-1) {
			rows = p.index.Rows(keys, row)
		}
		if err := visit(row, rows); err != nil {
			return err
		}
	}
	return nil
}

var errEnough = errors.New("no need to count further")

// count returns the rows of the result, or 0 if no row has several partners. It stops past the limit.
func (j *join) count() (float64, error) {
	p, err := j.partners.get(j.load)
	if err != nil || p.index.Unique() {
		return 0, err
	}
	total := 0.0
	err = j.left.scan(func(b table.Batch) error {
		if err := j.catalog.limits.Context.Err(); err != nil {
			return err
		}
		return j.match(p, b, func(_ int, partners []int32) error {
			total += float64(len(partners))
			if total > j.catalog.maxJoined {
				return errEnough
			}
			return nil
		})
	})
	if errors.Is(err, errEnough) {
		return total, nil
	}
	return total, err
}

// checkSize refuses a join that multiplies rows to more than most, before it passes any on.
func (j *join) checkSize(most float64) error {
	if j.left.join != nil {
		if err := j.left.join.checkSize(j.catalog.maxJoined); err != nil {
			return err
		}
	}
	rows, err := j.size.get(j.count)
	if err != nil || rows <= most {
		return err
	}
	return diag.Errorf(j.name.Pos, "the join of %s with %s has over %.3g rows, which is too many", j.leftNames(), j.name.Text, most).
		Note("%s", j.describeKeys()).
		Hint("give the columns that should match one name, or aggregate each table before the join")
}

func (j *join) leftNames() string {
	return strings.Join(slices.Sorted(maps.Keys(j.left.members)), " and ")
}

func (j *join) describeKeys() string {
	var names []string
	for _, k := range j.leftKeys {
		names = append(names, j.left.fields[k].Name)
	}
	if len(names) == 0 {
		return "they share no key, so each row is paired with every other"
	}
	return "rows are paired where they agree exactly on " + strings.Join(names, ", ")
}

func (j *join) scan(yield func(table.Batch) error) error {
	if err := j.checkSize(j.catalog.maxJoined); err != nil {
		return err
	}
	p, err := j.partners.get(j.load)
	if err != nil {
		return err
	}
	out := j.spare.take()
	if out == nil {
		out = &pairs{out: make(table.Batch, len(j.left.fields)+len(j.added))}
	}
	out.right = p.columns
	out.yield = yield
	var left loss
	var paired []bool // for a note
	if !j.catalog.repeats {
		paired = make([]bool, p.index.Len())
	}
	err = j.left.scan(func(b table.Batch) error {
		left.rows += b.Rows()
		err := j.match(p, b, func(row int, partners []int32) error {
			if len(partners) == 0 {
				left.dropped++
			}
			for k := 0; paired != nil && k < len(partners); k++ {
				paired[partners[k]] = true
			}
			return out.add(b, row, partners)
		})
		if err != nil {
			return err
		}
		return out.emit(b)
	})
	if err != nil {
		return err
	}
	if j.catalog.repeats {
		j.spare.leave(j.catalog, out)
		return nil
	}
	right := loss{rows: len(paired)}
	for _, found := range paired {
		if !found {
			right.dropped++
		}
	}
	j.noteLoss(j.left, left, j.leftNames(), j.name.Text)
	j.noteLoss(j.right, right, j.name.Text, j.leftNames())
	return nil
}

// A loss counts the rows of one side, and those without a partner.
type loss struct{ rows, dropped int }

// noteLoss tells of dropped measurements. That samples of a simulation find no partner is the rule.
func (j *join) noteLoss(side *frame, l loss, name, other string) {
	if !side.isData() || l.dropped == 0 {
		return
	}
	text := fmt.Sprintf("the join with %s drops %d of the %d rows of %s, which have no partner: %s", other, l.dropped, l.rows, name, j.describeKeys())
	if slices.ContainsFunc(j.leftKeys, func(k int) bool { return j.left.fields[k].Name == "t" }) {
		text += "; to compare between samples, use interp"
	}
	j.catalog.notes.Add(text)
}

// pairs collects the rows of a join, and passes them on in chunks.
type pairs struct {
	right, out          table.Batch
	leftRows, rightRows []int32
	yield               func(table.Batch) error
}

func (p *pairs) add(left table.Batch, row int, partners []int32) error {
	for _, other := range partners {
		p.leftRows = append(p.leftRows, int32(row))
		p.rightRows = append(p.rightRows, other)
	}
	if len(p.leftRows) < stream.ChunkRows {
		return nil
	}
	return p.emit(left)
}

func (p *pairs) emit(left table.Batch) error {
	if len(p.leftRows) == 0 {
		return nil
	}
	for k, column := range left {
		p.out[k] = batch.Gather(p.out[k], column, p.leftRows)
	}
	for k, column := range p.right {
		p.out[len(left)+k] = batch.Gather(p.out[len(left)+k], column, p.rightRows)
	}
	p.leftRows = p.leftRows[:0]
	p.rightRows = p.rightRows[:0]
	return p.yield(p.out)
}

// renameClashes calls a column that several joined tables have TABLE_COLUMN.
func (f *frame) renameClashes(tables []spec.Name) {
	count := map[string]int{}
	for _, field := range f.fields {
		count[field.Name]++
	}
	for _, t := range tables {
		for name, k := range f.members[t.Text].columns {
			if count[name] > 1 && f.fields[k].Name == name {
				f.fields[k].Name = t.Text + "_" + name
				if header := f.fields[k].Header; header != "" {
					f.fields[k].Header = t.Text + "_" + header
				}
			}
		}
	}
	f.trim()
}
