package runner

// tell passes on the notes of an experiment's results.
func (c *command) tell(r Result) {
	if r.Manifest == nil {
		return
	}
	for _, text := range r.Manifest.Notes {
		c.note("%s: %s", r.Name, text)
	}
}
