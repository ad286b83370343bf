// Package needs lets a test ask for a program that not every machine has.
package needs

import (
	"os"
	"os/exec"
	"testing"
)

// Program returns the path of an outside program. Where it is absent the test
// is skipped, unless LINGER_NO_SKIP is set, as in CI, where the test fails.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name)
	}
	return path
}

// Missing ends a test for want of what: by a skip, or by a failure where
// LINGER_NO_SKIP is set.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("LINGER_NO_SKIP") != "" {
		t.Fatalf("this test needs %s, and LINGER_NO_SKIP forbids skipping it", what)
	}
	t.Skipf("this test needs %s", what)
}
