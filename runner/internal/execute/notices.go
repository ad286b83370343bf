package execute

import (
	"context"
	"errors"
	"fmt"

	"linger/internal/table"
	"linger/runner/internal/human"
	"linger/runner/internal/store"
)

// A chunk holds its trials' notices as one more record, after the model's, so
// that trials from the cache or a cluster give them too.
var noticeFields = []table.Field{{Name: "notice", Kind: table.Int}}

// A tally counts the trials that one notice applies to.
type tally struct {
	text                   string
	trials                 int
	firstPoint, firstTrial int
}

// Notices returns what the run's trials gave cause to say. It waits for all tasks.
func (w *Work) Notices(ctx context.Context) (texts []string, err error) {
	var reader store.Reader
	defer func() { err = errors.Join(err, reader.Close()) }()
	var tallies []*tally
	byText := map[string]*tally{}
	for point, pieces := range w.pieces {
		for _, p := range pieces {
			if err := p.await(ctx); err != nil {
				return nil, err
			}
			err := reader.Read(p.segment, w.noticeRecord(), noticeFields, func(trial int, rows table.Batch) error {
				if trial < p.from || trial >= p.to {
					return nil
				}
				for _, notice := range rows[0] {
					text := w.run.Points[point].Variant.Notice(int(notice))
					if byText[text] == nil {
						byText[text] = &tally{text: text, firstPoint: point, firstTrial: trial}
						tallies = append(tallies, byText[text])
					}
					byText[text].trials++
				}
				return nil
			})
			if err != nil {
				return nil, err
			}
		}
	}
	for _, t := range tallies {
		texts = append(texts, w.word(t))
	}
	return texts, nil
}

func (w *Work) word(t *tally) string {
	all := w.run.AllTrials()
	if all == 1 && w.run.Name.Text == "" {
		return t.text
	}
	return fmt.Sprintf("in %s of %s trials (first in trial %d at %s), %s",
		human.Count(float64(t.trials)), human.Count(float64(all)), t.firstTrial, w.run.Where(t.firstPoint), t.text)
}
