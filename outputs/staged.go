package outputs

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"os"
)

// A stagedFile hashes what is written to it.
type stagedFile struct {
	name    string
	file    *os.File
	sum     hash.Hash
	size    int64
	flushed int64 // bytes that the disk has been asked to take
}

func newStagedFile(name string, file *os.File) *stagedFile {
	return &stagedFile{name: name, file: file, sum: sha256.New()}
}

func (s *stagedFile) Write(p []byte) (int, error) {
	const stretch = 4 << 20
	n, err := s.file.Write(p)
	s.sum.Write(p[:n])
	s.size += int64(n)
	if s.size-s.flushed >= stretch {
		startWriteback(s.file, s.flushed, s.size-s.flushed)
		s.flushed = s.size
	}
	return n, err
}

func (s *stagedFile) finish() (File, error) {
	err := errors.Join(s.file.Sync(), s.file.Close())
	return File{Path: s.name, Bytes: s.size, SHA256: hex.EncodeToString(s.sum.Sum(nil))}, err
}
