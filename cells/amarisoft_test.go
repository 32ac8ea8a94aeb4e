package cells

import (
	"errors"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/driver/amarisoft"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/air"
	"mcxbench/internal/virtual/callbox"
)

func TestAmarisoftSaysWhatToChange(t *testing.T) {
	s := open(t, "amarisoft")
	for want, edit := range map[string]func(*Cell){
		"its ECI is 0x102, not 0x777 (change cells.cell2.eci, or the eNB's enb_id and cell_id)": func(c *Cell) { c.ECI = 0x777 },

		"its TAC is 1, not 9 (change cells.cell2.tac, or the eNB's tac)": func(c *Cell) { c.TAC = 9 },
		"its PLMN is 00101, not 001001":                                  func(c *Cell) { c.MNC = "001" },
		"dl_earfcn), and its number of resource blocks is 50, not 25":    func(c *Cell) { c.EARFCN, c.Bandwidth = 301, 5 },
	} {
		cell := cell2
		edit(&cell)
		testenv.Fails(t, s.Configure(t.Context(), cell), "no cell like Cell 2", "cell_id 258", want)
	}
}

// threePDNs attaches a handset whose client is on the last PDN.
func threePDNs(t *testing.T, thirdAPN string) (*subject, *callbox.Instrument) {
	s := open(t, "amarisoft")
	s.on(t, cell1)
	network := s.air.Cells()[0].Network
	network.Attach(usim.K, usim.OPc)
	network.Connect([]air.PDN{
		{APN: "internet", Address: netip.MustParseAddr("192.0.2.1")},
		{APN: "ims", Address: netip.MustParseAddr("192.0.2.2")},
		{APN: thirdAPN, Address: netip.MustParseAddr("2001:db8:0:3::9")},
	})
	return s, s.air.(*callbox.Instrument)
}

func TestAmarisoftPutsTheBearerOnTheClientsPDN(t *testing.T) {
	address := netip.MustParseAddr
	for name, c := range map[string]struct {
		thirdAPN    string
		bearer      Bearer
		linked, qci int
	}{
		"by APN":            {"MCX.mnc001.mcc001.gprs", Bearer{APN: "mcx", Video: true}, 7, 67},
		"by address first":  {"mcx", Bearer{APN: "mcx", Address: address("192.0.2.2")}, 6, 65},
		"by IPv6 prefix":    {"other", Bearer{APN: "mcx", Address: address("2001:db8:0:3::77"), QCI: 69}, 7, 69},
		"behind NAT":        {"mcx", Bearer{APN: "mcx", Address: address("198.51.100.1"), QCI: 2}, 7, 2},
		"one APN, two PDNs": {"ims", Bearer{APN: "ims", Address: address("2001:db8:0:3::9"), QCI: 200}, 7, 200},
	} {
		t.Run(name, func(t *testing.T) {
			s, box := threePDNs(t, c.thirdAPN)
			for range 2 {
				testenv.Check(t, s.ActivateBearer(t.Context(), 1, c.bearer))
			}
			wrong := func(b callbox.Bearer) bool { return b.Linked != c.linked || b.QCI != c.qci }
			if got := box.Bearers(); len(got) != 2 || slices.ContainsFunc(got, wrong) {
				t.Errorf("got %+v, want two with QCI %d on default bearer %d", got, c.qci, c.linked)
			}
			if testenv.Check(t, s.ReleaseBearers(t.Context(), 1)); len(box.Bearers()) > 0 {
				t.Errorf("%+v are left", box.Bearers())
			}
		})
	}
}

// The fields are those of the MME's manual, under ue_activate_dedicated_bearer, gbr and filters.
func TestAmarisoftsBearerMessages(t *testing.T) {
	s, _ := threePDNs(t, "mcx")
	testenv.Check(t, s.ActivateBearer(t.Context(), 1, Bearer{APN: "mcx", FirstPort: 5000, LastPort: 5004}))
	testenv.Check(t, s.ReleaseBearers(t.Context(), 1))
	ue := `"imsi":"` + usim.IMSI + `","imei":"00440100000001",`
	testenv.Contains(t, s.trace.String(), ue+`"erab_id":8}`, ue+`"apn":"mcx","qci":65,`+
		`"gbr":{"maximum_bitrate_dl":128000,"maximum_bitrate_ul":128000,"guaranteed_bitrate_dl":64000,"guaranteed_bitrate_ul":64000},`+
		`"filters":[{"direction":"both","id":0,"precedence":100,"components":[{"proto_id":17},{"remote_port_range":[5000,5004]}]}]}`)
}

func TestAmarisoftGuessesNoPDN(t *testing.T) {
	s, box := threePDNs(t, "other")
	for want, bearer := range map[string]Bearer{
		`the APN "mcx" (mcx.apn); the MME lists ["internet" "ims" "other"]`: {APN: "mcx"},
		"the server refuses": {APN: "other", QCI: 256},
	} {
		err := s.ActivateBearer(t.Context(), 1, bearer)
		if testenv.Fails(t, err, want); !errors.Is(err, ErrNotReached) || len(box.Bearers()) > 0 {
			t.Errorf("got %v, and the bearers %+v", err, box.Bearers())
		}
	}
}

func TestAmarisoftWithAPassword(t *testing.T) {
	s := newSubject()
	box := callbox.Start(s.setup, -40, "")
	defer box.Close()
	box.SetPassword("open sesame")
	address, _ := box.Addresses()
	dial := func(password string) (*amarisoft.Client, error) {
		return amarisoft.Dial(t.Context(), amarisoft.Server{Address: address, Kind: amarisoft.ENB, Password: password}, s.options())
	}
	_, err := dial("")
	testenv.Fails(t, err, "wants a password", "cells.amarisoft.password")
	_, err = dial("shut sesame")
	testenv.Fails(t, err, "does not take the password")

	enb, err := dial("open sesame")
	testenv.Check(t, err)
	defer enb.Close()
	box.Restart()
	_, err = enb.Cells(t.Context())
	testenv.Check(t, err)
	if trace := s.trace.String(); strings.Contains(trace, "sesame") || strings.Count(trace, `"res":"…"`) != 3 {
		t.Errorf("want three hidden answers to a challenge in:\n%s", trace)
	}
}
