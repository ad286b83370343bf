package tablefile

import (
	"sync"

	"github.com/klauspost/compress/zstd"
)

// sharedEncoder is safe for concurrent use. It does no entropy coding of
// literals: a page is either repeats, which matches find, or the digits of
// noisy floats, of which that coding saves a few percent at several times the cost.
var sharedEncoder = sync.OnceValue(func() *zstd.Encoder {
	encoder, err := zstd.NewWriter(nil,
		zstd.WithEncoderLevel(zstd.SpeedFastest),
		zstd.WithEncoderCRC(false),
		zstd.WithNoEntropyCompression(true),
		zstd.WithWindowSize(1<<20),
	)
	if err != nil {
		panic(err) // the options are constants
	}
	return encoder
})

func appendZstd(dst, page []byte) []byte { return sharedEncoder().EncodeAll(page, dst) }
