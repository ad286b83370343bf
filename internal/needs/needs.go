// Package needs lets a test ask for a program that not every machine has.
package needs

import (
	"os"
	"os/exec"
	"runtime"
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

// TestsOnArm runs tests of the current package on an emulated ARM64, and returns what they print.
func TestsOnArm(t *testing.T, flags ...string) string {
	t.Helper()
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" || testing.Short() {
		t.Skip("this is a long test for Linux on amd64")
	}
	args := append([]string{"test", ".", "-v", "-exec", Program(t, "qemu-aarch64-static")}, flags...)
	command := exec.CommandContext(t.Context(), Program(t, "go"), args...)
	command.Env = append(os.Environ(), "GOARCH=arm64", "CGO_ENABLED=0")
	out, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return string(out)
}
