package runner

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"maps"
	"os"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"linger/schema"
)

// Version returns the version of the running program, as Go stamped it.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

// build identifies the running program. Go's linker puts a hash of the whole
// program near the start of its file, so that part is enough to read.
var build = sync.OnceValue(func() string {
	const head = 128 << 10
	if path, err := os.Executable(); err == nil {
		if f, err := os.Open(path); err == nil {
			hash := sha256.New()
			_, err = io.CopyN(hash, f, head)
			if f.Close() == nil && err == nil {
				return string(hash.Sum(nil))
			}
		}
	}
	return time.Now().String() // equal to no other build
})

// fingerprint stands for all that decides the contents of a results folder. The
// texts as written are part of it, since the manifest cites their names and lines.
func (c *command) fingerprint(doc *schema.Document) string {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q %q %q %t %t %t %q\n", build(), doc.YAML, c.Format, c.NoFigure, c.Refine, c.Quick && doc.HasQuick, c.Set)
	for _, file := range doc.Experiment.Sources {
		fmt.Fprintf(hash, "%q\n", file.Text)
	}
	for _, name := range slices.Sorted(maps.Keys(doc.Files)) {
		fmt.Fprintf(hash, "%q %x\n", name, sha256.Sum256(doc.Files[name]))
	}
	// One program may register other models, or other versions, from one call to the next.
	for _, name := range c.Models.GoModels() {
		info, _ := c.Models.Info(name)
		fmt.Fprintf(hash, "%q %#v\n", name, info)
	}
	return hex.EncodeToString(hash.Sum(nil))
}
