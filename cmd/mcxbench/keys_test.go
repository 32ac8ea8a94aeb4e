package main

import (
	"crypto/sha256"
	"encoding/pem"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

func TestNewKeysAreNeverSilentOnARealBench(t *testing.T) {
	keys, out := t.TempDir(), t.TempDir()
	file := filepath.Join(keys, "keys.json")
	var flags []string
	sets := []string{
		"ue.at.port=none", "cells.driver=none", "gnss.driver=none", "ims.auth=none", "ims.listen=127.0.0.1:0",
		"mcx.bootstrap=full", "mcx.key_dir=" + keys, "timeouts.preamble=1ms",
	}
	for _, listener := range []string{"config", "auth", "token", "proxy"} {
		sets = append(sets, "mcx.listen."+listener+"=127.0.0.1:0")
	}
	for _, set := range sets {
		flags = append(flags, "--set", set)
	}
	on := func(args ...string) *command { return start(t, append(args, flags...)...) }
	warning := "the keys in " + file + " are new"

	// The warning does not end with the command that made them.
	on("doctor", "mcptt/6.3.2", "--out", out).ends(exitPassed, "WARNING  keys", warning)
	on("run", "mcptt/6.3.2").ends(exitUndecided, "warning: "+warning)
	serve := on("serve")
	serve.await(warning)
	serve.interrupt()
	serve.ends(exitInterrupted)

	provisioned := on("provision", "--out", out).ends(exitPassed, "These keys are new")
	ca, _ := pem.Decode(fileBytes(t, out, "ca.pem"))
	fingerprint := strings.ReplaceAll(fmt.Sprintf("% X", sha256.Sum256(ca.Bytes)), " ", ":")
	origin := file + ", CA SHA-256 " + fingerprint
	testenv.Contains(t, provisioned.stderr.String(), origin)
	testenv.Contains(t, string(fileBytes(t, out, "handset.json")), fingerprint)

	run := on("run", "mcptt/6.3.2").ends(exitUndecided)
	testenv.Contains(t, string(fileBytes(t, run.dir, "report.html")), origin)
	for _, c := range []*command{
		run,
		on("doctor", "mcptt/6.3.2", "--out", out).ends(exitPassed, "ok       keys       "+origin),
		on("provision", "--out", out).ends(exitPassed, origin),
	} {
		if text := c.stdout.String() + c.stderr.String(); strings.Contains(text, "are new") {
			t.Errorf("after the provisioning:\n%s", text)
		}
	}
}
