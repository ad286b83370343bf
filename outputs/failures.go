package outputs

import (
	"context"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"time"

	"linger/outputs/internal/report"
	"linger/outputs/internal/swap"
)

// failuresFile lies beside the report. A run that fails leaves its folder as it was, so it is noted here.
const (
	failuresFile = ".failures.json"
	failuresMark = "runs that linger could not finish"
)

type failures struct {
	About string             `json:"about"`
	Runs  map[string]failure `json:"runs"` // by the name of the folder
}

type failure struct {
	Message   string    `json:"message"`
	When      time.Time `json:"when"`
	Quick     bool      `json:"quick"`
	Overrides []string  `json:"overrides,omitempty"`
	// Earlier is when the results that were left in place had started, or zero if there were none.
	// The failure lapses when they are replaced or removed.
	Earlier time.Time `json:"earlier,omitzero"`
}

func (f failure) describe() *report.Failure {
	return &report.Failure{Message: f.Message, When: f.When, Quick: f.Quick, Overrides: f.Overrides}
}

func readFailures(out string) failures {
	var all failures
	if json.Unmarshal(readPlain(os.DirFS(out), failuresFile), &all) != nil || all.Runs == nil {
		all.Runs = map[string]failure{}
	}
	maps.DeleteFunc(all.Runs, func(name string, _ failure) bool { return checkName(name) != nil })
	return all
}

// failureAfter returns the run that failed to replace the results in a folder, or nil.
func failureAfter(m *Manifest, folder string) *report.Failure {
	out := filepath.Join(folder, strings.Repeat("../", 1+strings.Count(m.Name, "/")))
	if f, ok := readFailures(out).Runs[m.Name]; ok && !f.Earlier.IsZero() && f.Earlier.Equal(m.Started) {
		return f.describe()
	}
	return nil
}

// An Attempt is one command's runs.
type Attempt struct {
	// Outcomes holds, by the name of each run's folder, why it failed, or nil.
	Outcomes  map[string]error
	Quick     bool
	Overrides []string // as in a Manifest
}

// RecordAttempt tells later reports of out which runs failed. A failure stands
// until its experiment succeeds or, if that has no results, until the next attempt.
func RecordAttempt(ctx context.Context, out string, a Attempt) error {
	out = filepath.Clean(out)
	if len(readFailures(out).Runs) == 0 && len(a.failures(out)) == 0 {
		return nil
	}
	return swap.File(ctx, filepath.Join(out, failuresFile), []byte(failuresMark), func() ([]byte, error) {
		runs := readFailures(out).Runs
		maps.DeleteFunc(runs, func(name string, f failure) bool {
			_, isRunAgain := a.Outcomes[name]
			return isRunAgain || f.Earlier.IsZero()
		})
		maps.Copy(runs, a.failures(out))
		return json.MarshalIndent(failures{failuresMark, runs}, "", "  ")
	})
}

func (a Attempt) failures(out string) map[string]failure {
	runs := map[string]failure{}
	for name, cause := range a.Outcomes {
		if cause == nil || checkName(name) != nil {
			continue
		}
		f := failure{Message: cause.Error(), When: time.Now(), Quick: a.Quick, Overrides: a.Overrides}
		if m, err := ReadManifest(filepath.Join(out, name)); err == nil {
			f.Earlier = m.Started
		}
		runs[name] = f
	}
	return runs
}
