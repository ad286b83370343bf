package outputs

import (
	"os"

	"golang.org/x/sys/unix"
)

// startWriteback lets the disk work while the next rows are computed, so that
// the final sync has little left to wait for. It is only a hint.
func startWriteback(file *os.File, from, size int64) {
	_ = unix.SyncFileRange(int(file.Fd()), from, size, unix.SYNC_FILE_RANGE_WRITE)
}
