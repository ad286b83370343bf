//go:build race

package cli_test

// racing says that the race detector is on, which takes terabytes of addresses.
const racing = true
