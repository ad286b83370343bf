package slurm

import (
	"os"
	"slices"
	"strconv"
	"strings"
)

// options are a user's options for sbatch, and what linger must know of them.
type options struct {
	args []string
	// clusters are those to which an array may go, as far as the options tell.
	clusters []string
	// throttle is the N of --array=%N: the most tasks of a run that may run at once. 0 is no limit.
	throttle int
}

func readOptions(args []string) options {
	o := options{args: args, clusters: []string{localCluster}}
	clusters := lastValue(args, os.Getenv("SBATCH_CLUSTERS"), "-M", "--clusters", "--cluster")
	if clusters != "" && clusters != "all" {
		o.clusters = strings.Split(clusters, ",")
	}
	_, throttle, _ := strings.Cut(lastValue(args, "", "-a", "--array"), "%")
	o.throttle, _ = strconv.Atoi(throttle) // 0 if there is none
	return o
}

// lastValue returns the value of an option in any of its spellings, or else the default.
func lastValue(args []string, value, short string, long ...string) string {
	for k, arg := range args {
		name, attached, hasValue := strings.Cut(arg, "=")
		if strings.HasPrefix(arg, short) {
			name = short
			attached = strings.TrimSpace(arg[len(short):])
			hasValue = attached != ""
		}
		switch {
		case name != short && !slices.Contains(long, name):
		case hasValue:
			value = attached
		case k+1 < len(args):
			value = args[k+1]
		}
	}
	return value
}
