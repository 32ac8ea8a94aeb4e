package settings

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/record"
	"mcxbench/internal/testenv"
)

func loaded(t *testing.T, sets ...string) *Settings {
	t.Helper()
	s, _, err := Load(Sources{Sets: sets})
	testenv.Check(t, err)
	return s
}

func TestTheSetupListsWhatDiffersFromItsDefault(t *testing.T) {
	setup := loaded(t,
		"timeouts.response=10m", "timeouts.attach=120s", "usim.k="+strings.Repeat("5e", 16), "pics.queueing=false",
		"mcx.csk.id=2a0b0c0d", "virtual.faults=a,b", "report.lab=Lab 2",
	).Setup()
	want := []record.Setting{
		{Key: "mcx.csk.id", Value: "2a0b0c0d", Default: "20000001"},
		{Key: "pics.queueing", Value: "false", Default: "true"},
		{Key: "timeouts.response", Value: "10m0s", Default: "10s"},
		{Key: "usim.k", Secret: true},
		{Key: "virtual.faults", Value: "a, b"},
	}
	slices.SortFunc(setup.Changed, func(a, b record.Setting) int { return strings.Compare(a.Key, b.Key) })
	if !slices.Equal(setup.Changed, want) || setup.Head.Lab != "Lab 2" {
		t.Errorf("got %+v and %+v", setup.Changed, setup.Head)
	}
	testenv.Contains(t, fmt.Sprint(setup.PICS), "pc_MCPTT_FloorRequestQueueing pics.queueing false")
	testenv.Contains(t, fmt.Sprint(setup.PIXIT), "px_MCX_APN mcx.apn mcx-apn", "px_MCX_User_A_password mcx.login.password   true")
}

func TestTheSetupHasEveryPICSKeyAndOnlyKeysThatExist(t *testing.T) {
	setup, keys := loaded(t).Setup(), Keys()
	for _, item := range slices.Concat(setup.PICS, setup.PIXIT) {
		if !slices.Contains(keys, item.Key) {
			t.Errorf("%s is given the key %s, which does not exist", item.Name, item.Key)
		}
	}
	for _, key := range keys {
		listed := slices.ContainsFunc(setup.PICS, func(item record.Setting) bool { return item.Key == key })
		if strings.HasPrefix(key, "pics.") && !listed {
			t.Errorf("%s is not listed", key)
		}
	}
}

func TestALongerTimeIsADeviation(t *testing.T) {
	keys := []string{"ue.mmi.patience", "cells.detection", "gnss.first_fix", "gnss.refix"}
	for _, key := range Keys() {
		if strings.HasPrefix(key, "timeouts.") && key != "timeouts.scpi" && key != "timeouts.cell" {
			keys = append(keys, key)
		}
	}
	for _, key := range keys {
		longer, shorter := "10m", "5s"
		if key == "timeouts.case" {
			longer = "2h"
		}
		for value, want := range map[string]bool{longer: true, shorter: false} {
			if list := strings.Join(loaded(t, key+"="+value).Deviations(), "\n"); strings.Contains(list, key+"=") != want {
				t.Errorf("%s=%s: got %s", key, value, list)
			}
		}
	}
	list := loaded(t, "ue.mmi.patience=1s", "mcx.oauth.token_lifetime=24h", "timeouts.response=10m").Deviations()
	testenv.Contains(t, strings.Join(list, "\n"),
		"ue.mmi.patience=1s: shorter than 5s", "mcx.oauth.token_lifetime=24h", "timeouts.response=10m0s: longer than 10s")
}

func TestAResumeMayGiveAnotherHead(t *testing.T) {
	snapshot := func(operator string) Snapshot {
		sources := Sources{Sets: []string{"report.operator=" + operator}}
		s, origins, err := Load(sources)
		testenv.Check(t, err)
		return s.Snapshot(sources, origins)
	}
	if changes := snapshot("Ann").Changes(snapshot("Bo")); len(changes) > 0 {
		t.Errorf("got %q", changes)
	}
}
