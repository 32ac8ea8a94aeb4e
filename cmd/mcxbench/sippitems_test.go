package main

import (
	"bytes"
	"os"
	"regexp"
	"testing"

	"mcxbench/internal/testenv"
)

func TestAClientOnPlainIPNeedNotKnowWhatTheBenchDoesNotGiveIt(t *testing.T) {
	t.Parallel()
	scenario, err := os.ReadFile("testdata/location.xml")
	testenv.Check(t, err)
	for _, lacks := range []string{"MbmsSaId|MbsfnArea", "CurrentServingEcgi|NeighbouringEcgi|MbmsSaId|MbsfnArea|CurrentCoordinate"} {
		t.Run(lacks, func(t *testing.T) {
			program, server := testenv.Program(t, "sipp", "sip-tester"), testenv.FreeAddr(t)
			items := regexp.MustCompile(`(?s)<l:(` + lacks + `)[ >].*</l:(` + lacks + `)>`)
			without := testenv.File(t, "without.xml", items.ReplaceAllString(string(scenario), ""))
			run := start(t, "run", "mcptt/6.3.2-update", "--config", ipOnly, "--set", "mcx.encrypt_xml=false",
				"--set", "ims.listen="+server.String())
			run.await("for REGISTER")
			sipp(t, program, server, "location.xml", "-key", "suffix", "", "-oocsf", without)
			run.ends(exitPassed, "deviation: MbmsSaId is not demanded: this bench has no cell simulator")
			if bytes.Contains(fileBytes(t, run.dir, "journal.jsonl"), []byte("<l:MbmsSaId")) {
				t.Error("the client has sent the item after all")
			}
		})
	}
}
