package reach

// Progress says how far a stage has come.
type Progress struct {
	Stage       string // "plan", "reach", "train", "verify" or "prove"
	Done, Total int
}

// Report receives progress. It may be nil. It may be called from several
// goroutines at once, and must return quickly.
type Report func(Progress)

// Send calls r unless it is nil.
func (r Report) Send(stage string, done, total int) {
	if r != nil {
		r(Progress{stage, done, total})
	}
}
