package doctor

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"mcxbench/atcmd"
	"mcxbench/instruments"
	"mcxbench/internal/record"
	"mcxbench/internal/settings"
	"mcxbench/internal/wire/at"
)

func (d *doctor) checkHandset(ctx context.Context) {
	switch port := d.Settings.UE.AT.Port; {
	case port == settings.None:
		d.say("handset", Healthy, "no AT port is set, so neither it nor its SIM was tried")
	case port == settings.Virtual && !d.HasVirtualHandset(): // it starts only once the SS listens
	case d.fine("handset", d.OpenModem(ctx)):
		d.say("handset", Healthy, "%s answers: %s", port, d.identities[record.Handset])
		d.checkSIM(ctx)
	}
}

func (d *doctor) checkSIM(ctx context.Context) {
	code, err := d.Modem.SIM(ctx)
	if err != nil || code != at.SIMReady {
		d.explainSIM(ctx, code, err)
		return
	}
	imsi, err := d.Modem.IMSI(ctx)
	s := d.Settings
	home := string(s.Cells.Cell1.MCC) + string(s.Cells.Cell1.MNC)
	switch {
	case err != nil:
		d.say("SIM", Warning, "ready, but its IMSI is not known: %v", err)
	case s.USIM.IMSI != "" && imsi != string(s.USIM.IMSI):
		d.say("SIM", Problem, "the card has the IMSI %s and usim.imsi is %s; change one of them", imsi, s.USIM.IMSI)
	case s.Cells.Driver != settings.None && !strings.HasPrefix(imsi, home):
		d.say("SIM", Warning, "the card's IMSI is %s, so it would be roaming in Cell 1 (%s); "+
			"set the mcc and mnc of Cells 1 and 2 to the card's", imsi, home)
	default:
		d.say("SIM", Healthy, "ready, IMSI %s; only an attach proves usim.k", imsi)
	}
}

// explainSIM reports a card that is not ready.
func (d *doctor) explainSIM(ctx context.Context, code string, err error) {
	_, refused := errors.AsType[*atcmd.ResultError](err)
	text := fmt.Sprintf("%s (+CPIN: %s)", at.SIMState(code), code)
	switch {
	case refused:
		text = fmt.Sprintf("%v; check that the test USIM is in the handset", err)
	case err != nil:
		d.say("SIM", Problem, "its state is not known: %v", err)
		return
	}
	if !at.SIMLocked(code) {
		if on, err := d.Modem.Radio(ctx); err == nil && !on {
			d.say("SIM", Warning, "%s. Some modems power the card down with their radio, which is off; "+
				"send AT+CFUN=1 and try again", text)
			return
		}
	}
	d.say("SIM", Problem, "%s", text)
}

func (d *doctor) checkCells(ctx context.Context) {
	const part = "cells"
	s := d.Settings.Cells
	if !d.reachable(part, s.Driver, d.Settings.CellsKind()) {
		return
	}
	if !d.fine(part, d.OpenCells(ctx)) {
		return
	}
	// Setting a cell up, and leaving it off, is what shows a missing licence, band or route.
	// Two are set up together, as in a case, so that the second signalling unit is tried too.
	groups := [][]int{{1}}
	if d.Settings.CellCapabilities().SecondCell {
		groups = [][]int{{1, 2}, {1, 4}}
	}
	for _, group := range groups {
		for _, n := range group {
			if err := d.Cells.Configure(ctx, d.Cell(n, s.Level)); err != nil {
				d.say(part, Problem, "Cell %d cannot be set up: %v; "+
					"check the keys under cells, and the instrument's options", n, err)
				return
			}
		}
		for _, n := range group {
			if !d.fine(part, d.Cells.Off(ctx, n)) {
				return
			}
		}
	}
	d.say(part, Healthy, "%s takes the settings of the cells; RF is off", d.identities[record.Cells])
	d.demandOption(part, d.askOptions(ctx, s.Driver, record.Cells), "KS510",
		"the inactivity timer stays as it is set, and dedicated bearers may be refused")
}

func (d *doctor) checkGNSS(ctx context.Context) {
	const part = "GNSS"
	s := d.Settings.GNSS
	if !d.reachable(part, s.Driver, d.Settings.GNSSKind()) {
		return
	}
	if d.fine(part, d.OpenGNSS(ctx)) && d.fine(part, d.GNSS.SetLevel(ctx, s.Level)) {
		d.say(part, Healthy, "%s answers; RF is off", d.identities[record.GNSS])
		d.demandOption(part, d.askOptions(ctx, s.Driver, record.GNSS), "K44", "it cannot simulate GPS")
	}
}

func (d *doctor) reachable(part, driver, kind string) bool {
	switch {
	case driver == settings.None:
		d.say(part, Healthy, "none is set")
	case kind == settings.Manual:
		d.say(part, Warning, "it is worked by hand, so it was not tried and its RF may be on")
	default:
		return true
	}
	return false
}

// askOptions asks an R&S instrument *OPT?, on the connection of its driver.
// The list is nil for any other, and empty without an answer.
func (d *doctor) askOptions(ctx context.Context, driver, role string) []string {
	if !slices.Contains([]string{"cmw500", "smbv100b", "smw200a"}, driver) {
		return nil
	}
	answer, err := d.SCPI[role].Query(ctx, "*OPT?")
	if err != nil {
		return []string{}
	}
	return instruments.Fields(answer)
}

// demandOption takes an option with or without the model before it, as in SMBVB-K44.
func (d *doctor) demandOption(part string, options []string, option, without string) {
	has := slices.ContainsFunc(options, func(o string) bool {
		return strings.HasSuffix("-"+strings.TrimSpace(o), "-"+option)
	})
	switch {
	case options == nil:
	case len(options) == 0:
		d.say(part, Warning, "it does not answer *OPT?; "+
			"look for option %s on its screen, without which %s", option, without)
	case has:
		d.say(part, Healthy, "it has option %s", option)
	default:
		d.say(part, Warning, "*OPT? does not list option %s, without which %s", option, without)
	}
}
