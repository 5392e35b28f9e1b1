package cluster

import (
	"time"

	"github.com/lsalab/lsalab/study/internal/grid"
	"github.com/lsalab/lsalab/study/internal/plan"
)

// pack shares the jobs out among tasks, going by the stored times of all. A fatal run,
// on which an earlier task ended, goes alone, so that it cannot hold up the others again.
func (o *Options) pack(jobs, all []*plan.Job, fatal map[string]bool) [][]*plan.Job {
	budget := 10 * time.Minute
	if o.Time > 0 {
		budget = min(budget, o.Time/2)
	}
	longest := map[*grid.Variant]time.Duration{}
	for _, j := range all {
		if j.Done() {
			longest[j.Variant] = max(longest[j.Variant], time.Duration(j.Run.Seconds), 1)
		}
	}
	const overhead = time.Second // to open the instance and store the run
	var tasks [][]*plan.Job
	open, used := -1, time.Duration(0)
	for _, j := range jobs {
		cost, room := j.Variant.Run.TimeLimit, budget
		if cost == 0 {
			cost = 2 * longest[j.Variant]
		}
		alone := cost == 0 || cost > budget-overhead
		if cost += overhead; o.RunsPerTask > 0 {
			cost, room, alone = 1, time.Duration(o.RunsPerTask), false
		}
		if alone || fatal[j.ID] {
			tasks = append(tasks, []*plan.Job{j})
			continue
		}
		if open < 0 || used+cost > room {
			open, used, tasks = len(tasks), 0, append(tasks, nil)
		}
		tasks[open], used = append(tasks[open], j), used+cost
	}
	return tasks
}
