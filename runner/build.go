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

// fingerprint stands for all that decides the contents of a results folder.
func (c *command) fingerprint(doc *schema.Document) string {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q %q %q %t %t\n", build(), doc.YAML, c.Format, c.NoFigure, c.Quick && doc.HasQuick)
	for _, name := range slices.Sorted(maps.Keys(doc.Files)) {
		fmt.Fprintf(hash, "%q %x\n", name, sha256.Sum256(doc.Files[name]))
	}
	return hex.EncodeToString(hash.Sum(nil))
}
