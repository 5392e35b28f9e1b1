// Package poll lets a loop of small steps keep to a run's limits without reading the clock at each.
package poll

// Poller calls Check now and then, and keeps its first error in Err.
type Poller struct {
	Check func() error
	Err   error
	steps int
}

// Ended counts a step, and reports whether the loop must end.
func (p *Poller) Ended() bool {
	const period = 1 << 14
	if p.steps++; p.steps%period == 0 && p.Err == nil {
		p.Err = p.Check()
	}
	return p.Err != nil
}
