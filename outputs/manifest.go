package outputs

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"time"
)

// Names of files in a results folder.
const (
	// ExperimentFile is the resolved experiment, which the report shows.
	ExperimentFile = "experiment.yaml"
	manifestFile   = "manifest.json"
)

const manifestVersion = 1

// A Manifest describes a results folder; it is kept there as manifest.json.
// Folder.Publish fills FormatVersion, Name, Tables and Files.
type Manifest struct {
	FormatVersion   int    `json:"format_version"`
	LingerVersion   string `json:"linger_version"`
	NumericsVersion int    `json:"numerics_version"`

	Name        string `json:"name"`
	Title       string `json:"title,omitempty"`
	Source      string `json:"source,omitempty"`
	Description string `json:"description,omitempty"`
	// Origin is the experiment's file, as a path from the results folder with
	// forward slashes, or "built-in NAME". It is empty where it is not known.
	Origin string `json:"origin,omitempty"`
	// Fingerprint stands for all that decides the folder's contents, so a run
	// with an equal one has nothing to do.
	Fingerprint string `json:"fingerprint"`
	// Quick says that the experiment's quick overrides were applied.
	Quick bool `json:"quick"`
	// Overrides are those of the command line, as NAME=VALUE.
	Overrides []string `json:"overrides,omitempty"`

	Backend string    `json:"backend"`
	Started time.Time `json:"started"`
	// Seconds leaves out the time that the experiment waited for the others of its command.
	Seconds float64 `json:"seconds"`

	Runs   []Run    `json:"runs"`
	Notes  []string `json:"notes,omitempty"`
	Checks []Check  `json:"checks"`
	Tables []Table  `json:"tables"`
	// Files are those that linger wrote besides the tables and the manifest.
	Files []File `json:"files"`
}

// A Run is one simulation of an experiment.
type Run struct {
	Name        string      `json:"name"` // empty where there is only one, or it is unnamed
	Model       string      `json:"model"`
	Seed        uint64      `json:"seed"`
	NetworkSeed uint64      `json:"network_seed"`
	Points      int         `json:"points"`
	Trials      int         `json:"trials"` // of each point
	Parameters  []Parameter `json:"parameters"`
	MovedTimes  []MovedTime `json:"moved_times,omitempty"`
	// The time that the workers took to build the networks and to run the trials,
	// added up. Trials from the cache or a cluster take none.
	PrepareSeconds  float64 `json:"prepare_seconds"`
	SimulateSeconds float64 `json:"simulate_seconds"`

	Dt        []float64 `json:"dt,omitempty"`     // the time steps in use, in seconds
	Method    string    `json:"method,omitempty"` // of the first point; empty where the file names none
	Sweep     []Axis    `json:"sweep,omitempty"`
	Equations []string  `json:"equations,omitempty"` // lines for a reader, with what surrounds them in the model
	Continues string    `json:"continues,omitempty"` // the run from whose final states it starts
}

// An Axis is a column of a sweep.
type Axis struct {
	Name string `json:"name"`
	// Values lists them in words, without the middle of a long list.
	Values string `json:"values"`
}

// A Parameter is a setting of a run.
type Parameter struct {
	Name string `json:"name"`
	// Value is a number in Unit, or words for what has no single value, such
	// as an expression of a sweep axis.
	Value  string `json:"value"`
	Unit   string `json:"unit,omitempty"`
	Origin string `json:"origin,omitempty"`
	Doc    string `json:"doc,omitempty"`
}

// A MovedTime is a time that was rounded to a whole step. Both are in seconds.
type MovedTime struct {
	What  string  `json:"what"`
	Asked float64 `json:"asked"`
	Used  float64 `json:"used"`
}

// A Check is the verdict on a claim. Its numbers are in Unit, not in SI, and a
// bound that is absent is infinite or NaN.
type Check struct {
	Claim   string `json:"claim"`
	Value   Number `json:"value"`
	Low     Number `json:"low"`
	High    Number `json:"high"`
	Unit    string `json:"unit"`
	Passed  bool   `json:"passed"`
	Differs string `json:"differs,omitempty"` // why the paper's claim does not reproduce
	// Kind is paper, control, theory, reference or empty.
	Kind string `json:"kind,omitempty"`
	// At names the row that Value is from, as "J = 140, trial = 2". It is empty for a single number.
	At string `json:"at,omitempty"`
	// Refined is nil unless the experiment was also run at half the step.
	Refined *Refinement `json:"refined,omitempty"`
}

// A Refinement is a check at half the time step. Its Value is from the same row, where that still exists.
type Refinement struct {
	Value  Number `json:"value"`
	Passed bool   `json:"passed"`
	// Sensitive says that the verdict changed, or that the value moved enough to doubt it.
	Sensitive bool `json:"sensitive"`
}

// A Number is a float that JSON can always hold: NaN is written as null, and
// the infinities as "inf" and "-inf".
type Number float64

func (n Number) finite() bool { return !math.IsNaN(float64(n)) && !math.IsInf(float64(n), 0) }

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) {
	switch {
	case n.finite():
		return json.Marshal(float64(n))
	case n > 0:
		return []byte(`"inf"`), nil
	case n < 0:
		return []byte(`"-inf"`), nil
	}
	return []byte("null"), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (n *Number) UnmarshalJSON(text []byte) error {
	switch string(text) {
	case `"inf"`:
		*n = Number(math.Inf(1))
	case `"-inf"`:
		*n = Number(math.Inf(-1))
	case "null":
		*n = Number(math.NaN())
	default:
		return json.Unmarshal(text, (*float64)(n))
	}
	return nil
}

// A File is one that linger wrote.
type File struct {
	Path   string `json:"file"` // within the folder, with forward slashes
	Bytes  int64  `json:"bytes"`
	SHA256 string `json:"sha256"`
}

// A Table is a file of rows.
type Table struct {
	Name string `json:"name"`
	File
	Rows    int64    `json:"rows"`
	Columns []Column `json:"columns"`
}

// A Column is a field of a table.
type Column struct {
	Name string `json:"name"`
	Type string `json:"type"`
	Unit string `json:"unit,omitempty"`
}

// ReadManifest reads the manifest of a results folder.
func ReadManifest(dir string) (*Manifest, error) {
	m, err := readManifest(os.DirFS(filepath.Clean(dir)))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", dir, err)
	}
	return m, nil
}

func readManifest(folder fs.FS) (*Manifest, error) {
	text, err := fs.ReadFile(folder, manifestFile)
	if err != nil {
		return nil, err
	}
	var m Manifest
	if err := json.Unmarshal(text, &m); err != nil {
		return nil, fmt.Errorf("%s: %w", manifestFile, err)
	}
	if m.FormatVersion != manifestVersion || m.Name == "" {
		return nil, fmt.Errorf("%s is not a manifest that this version of linger can read", manifestFile)
	}
	for _, f := range m.written() {
		if err := checkName(f.Path); err != nil {
			return nil, fmt.Errorf("%s: %w", manifestFile, err)
		}
	}
	return &m, nil
}

func (m *Manifest) written() []File {
	var files []File
	for _, t := range m.Tables {
		files = append(files, t.File)
	}
	return append(files, m.Files...)
}
