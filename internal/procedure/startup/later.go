package startup

import (
	"context"
	"slices"
	"time"

	"mcxbench/internal/csc"
	"mcxbench/internal/defaults"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/settings"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
)

// This file is for the steps that go on with the servers of the start-up after the preamble.

// NeedServers is met by a bench that has the identity, key, configuration and group servers.
var NeedServers = procedure.Need("mcx.bootstrap: full", func(s *settings.Settings) bool {
	return s.MCX.Bootstrap == settings.Full
})

// HTTPSince lists the client's HTTP requests from a time on.
func HTTPSince(s *procedure.Session, since time.Time) []ss.Progress {
	return slices.DeleteFunc(slices.Clone(ownProgress(s)), func(p ss.Progress) bool {
		return p.HTTP == nil || p.At.Before(since)
	})
}

// GMSMessage makes a request to the GMS ready for Judge.
func GMSMessage(s *procedure.Session, r *csc.Request, table *template.Table) procedure.Message {
	m := httpMessage(s, csc.GroupCreation, r)
	m.Table = table
	m.Facts = m.Facts.Set(defaults.XCAPHost, s.SS.Core.XCAPHosts(csc.GroupDocument)...)
	return m
}

// AnnounceRegrouping is procedure 5.3.22 in a step. It tells the client that group A is in group T, or no longer is.
func AnnounceRegrouping(ctx context.Context, s *procedure.Session, regrouped bool) error {
	skip, g := len(stateOf(s).all()), s.SS.Core.Group(s.Service)
	if g.Regrouped == regrouped {
		return engine.NotPerformed("group A's document says so already")
	}
	g.Regrouped = regrouped
	if err := changeGroup(ctx, s, g); err != nil {
		return err
	}
	steps := []csc.Step{ss.GroupNotification, csc.GroupDocument, ss.GroupKey}
	for _, row := range startUpRows {
		p, came := first(stateOf(s).all()[skip:], row.step, false)
		if !came || !slices.Contains(steps, row.step) {
			continue
		}
		if err := row.judge(s, p); err != nil {
			return err
		}
	}
	return nil
}
