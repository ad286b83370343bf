package runner

import (
	"context"
	"fmt"
	"time"

	"linger/internal/diag"
	"linger/schema"
)

// Validate finds every mistake in some experiments or model files that can be
// found without running them, with and without their quick overrides.
func Validate(ctx context.Context, options Options, files ...string) error {
	c, err := newCommand(options)
	if err != nil {
		return err
	}
	var errs diag.List
	check := func(doc *schema.Document, err error) bool {
		if err == nil {
			var e *experiment
			e, err = c.check(ctx, doc, time.Now())
			if err == nil {
				e.fail(context.Canceled)
			}
		}
		return !errs.Add(err)
	}
	for _, file := range files {
		c.Quick = false
		if schema.IsPath(file) && schema.IsModel(file, c.schemaOptions()) {
			check(schema.LoadModel(file, c.schemaOptions()))
			continue
		}
		targets, err := c.expand(file)
		errs.Add(err)
		for _, t := range targets {
			c.Quick = false
			if doc, err := c.read(t); check(doc, err) && doc.HasQuick {
				c.Quick = true
				check(c.read(t))
			}
		}
	}
	if err := context.Cause(ctx); err != nil {
		return fmt.Errorf("validation stopped: %w", err)
	}
	return errs.Err()
}
