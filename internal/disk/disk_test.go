package disk

import (
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestARenameWaitsForAFileInUse(t *testing.T) {
	denied := errors.New("access is denied")
	heldFor := func(length time.Duration) error {
		free := time.Now().Add(length)
		return whileInUse(func(err error) bool { return errors.Is(err, denied) }, func() error {
			if time.Now().Before(free) {
				return denied
			}
			return nil
		})
	}
	synctest.Test(t, func(t *testing.T) {
		if err := heldFor(1500 * time.Millisecond); err != nil {
			t.Errorf("a scanner's short look gives %v", err)
		}
		if err := heldFor(time.Hour); !errors.Is(err, denied) || !strings.Contains(err.Error(), "hint: close") {
			t.Errorf("an open viewer gives %v", err)
		}
	})
}
