package slurm

import (
	"regexp"
	"slices"
	"time"
)

// The reasons are those of squeue(1), "Job reason codes", and of Slurm's guide to resource limits.
var (
	// ordinary is a task's waiting for its turn.
	ordinary = regexp.MustCompile(`^(None|Priority|Resources|JobArrayTaskLimit|Prolog|Cleaning|)$`)
	// impossible is a request that is past a limit by itself, whatever else is running.
	impossible = regexp.MustCompile(`^(Partition(Config|NodeLimit|TimeLimit)|BadConstraints|DependencyNeverSatisfied|` +
		`Invalid(Account|QOS)|(Account|QOS)NotAllowed|MaxMemPerLimit|QOSMin\w+|(QOS|Assoc)Max\w+Per(Job|Node)(Limit)?)$`)
	// faulty is a hold that Slurm itself puts on a task after a node has failed it.
	faulty = regexp.MustCompile(`(?i)(launch.failed|env.retrieval.failed).requeued.held|^JobHoldMaxRequeue$`)
)

// How long an impossible reason must last, for every task, before a run gives up.
const (
	shortPatience = 20 * time.Second
	longPatience  = 30 * time.Minute
)

func (t queued) isWaiting() bool {
	return slices.Contains([]string{"PENDING", "REQUEUE_HOLD", "SPECIAL_EXIT"}, t.state)
}

func (t queued) deservesNote() bool { return t.isWaiting() && !ordinary.MatchString(t.reason) }

func (t queued) isHeldAfterFault() bool { return t.isWaiting() && faulty.MatchString(t.reason) }

func (t queued) seemsImpossible() bool { return t.isWaiting() && impossible.MatchString(t.reason) }

// patience is long for a reason that may pass: nodes may only be drained, and
// of several partitions Slurm may name the limit of one while another would do.
func (t queued) patience() time.Duration {
	if t.reason == "PartitionNodeLimit" || len(t.partitions) > 1 {
		return longPatience
	}
	return shortPatience
}

// A despair times how long all of a job's tasks have seemed unable to start.
type despair struct{ since time.Time }

// isFinal takes each sight of a job's tasks.
func (d *despair) isFinal(tasks []queued) bool {
	hasHope := func(t queued) bool { return !t.seemsImpossible() }
	if len(tasks) == 0 || slices.ContainsFunc(tasks, hasHope) {
		d.since = time.Time{}
		return false
	}
	if d.since.IsZero() {
		d.since = time.Now()
	}
	deservesMore := func(t queued) bool { return time.Since(d.since) < t.patience() }
	return !slices.ContainsFunc(tasks, deservesMore)
}

// A refusal is a kind of error from sbatch.
type refusal uint8

const (
	final      refusal = iota
	queueFull          // the user has as many tasks queued as a limit allows
	unanswered         // the array may have been queued all the same
)

var (
	// The policy's message is for any limit. Slurm may put a line with the name of the limit before it.
	policy      = regexp.MustCompile(`violates accounting/QOS policy`)
	namedLimit  = regexp.MustCompile(`\b(QOS|Assoc)(Max|Min|Grp)\w+`)
	submitLimit = regexp.MustCompile(`SubmitJob|MaxJobCount|temporarily (unable|unavailable)`)
	silence     = regexp.MustCompile(`(?i)timed out|Unable to contact|Zero Bytes|Connection (refused|reset)|standby mode|Unexpected message`)
)

func refusalOf(err error) refusal {
	switch text := err.Error(); {
	case silence.MatchString(text):
		return unanswered
	case submitLimit.MatchString(text), policy.MatchString(text) && !namedLimit.MatchString(text):
		return queueFull
	}
	return final
}
