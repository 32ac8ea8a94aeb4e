package procedure

import (
	"fmt"
	"slices"
	"time"

	"mcxbench/internal/defaults"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// headerFacts adds what the rows of a SIP message's headers refer to.
func (s *Session) headerFacts(f template.Facts, a ss.Arrival) template.Facts {
	if !a.Source.Addr.IsValid() { // a response, which comes from where its request went
		a.Binding, _ = s.SS.Binding(s.IMPU())
		a.Source = a.Binding.Source
	}
	f = f.
		Set(defaults.UEAddress, a.Source.Addr.Addr().WithZone("").String()).
		Set(defaults.UETransport, string(a.Source.Transport))
	if g := a.Binding.Agreement; g != nil {
		f = f.With(defaults.SecAgree).
			Set(defaults.UEServerPort, fmt.Sprint(g.Remote.PortS)).
			Set(defaults.AgreedMechanisms, headerTexts(g.Server)...)
	}
	f = dialogFacts(f, a.Before)
	if a.Response != nil {
		return responseFacts(f, a)
	}
	return s.cellFacts(s.requestFacts(f, a), a.At)
}

func (s *Session) requestFacts(f template.Facts, a ss.Arrival) template.Facts {
	if s.SS.Core != nil {
		f = f.Set(defaults.CMSProxy, s.SS.Core.CMS()).Set(defaults.GMSProxy, s.SS.Core.GMS())
	}
	m, priorities := a.Request, s.Settings.MCX.ResourcePriorities(s.Service)
	inDialog := a.Before.CallID != "" && m.Value("To").Has("tag")
	pcscf := s.SS.PCSCF(ss.Binding{Source: a.Source, Agreement: a.Binding.Agreement})
	return f.
		WithIf(inDialog, defaults.InDialog).
		WithIf(inDialog && m.Method == "SUBSCRIBE" && len(m.Body) == 0, defaults.BareInDialog).
		Set(defaults.PCSCFHop, fmt.Sprintf("<sip:%s;lr>", pcscf)).
		Set(defaults.SCSCFHop, fmt.Sprintf("<sip:%s;lr>", ss.SCSCF)).
		Set(defaults.NormalResourcePriority, priorities.For(mc.Normal)).
		Set(defaults.EmergencyResourcePriority, priorities.For(mc.Emergency)).
		Set(defaults.ImmPerilResourcePriority, priorities.For(mc.ImminentPeril))
}

// dialogFacts are empty for a message that is in no dialog.
func dialogFacts(f template.Facts, d ss.DialogState) template.Facts {
	if d.Seq != nil {
		f = f.With(defaults.NumberedBefore).Set(defaults.DialogNextCSeq, fmt.Sprint(*d.Seq+1))
	}
	return f.
		WithIf(d.CallID != "" && d.SentBy == "", defaults.MTCall).
		Set(defaults.DialogTarget, d.Target).
		Set(defaults.DialogRoute, headerTexts(d.Route)...).
		Set(defaults.DialogCallID, d.CallID).
		Set(defaults.DialogUEURI, d.Client.URI()).
		Set(defaults.DialogUETag, d.Client.Param("tag")).
		Set(defaults.DialogSSURI, d.Server.URI()).
		Set(defaults.DialogSSTag, d.Server.Param("tag")).
		Set(defaults.SentByOfInvite, d.SentBy)
}

func responseFacts(f template.Facts, a ss.Arrival) template.Facts {
	request := a.Request
	from, to := request.Value("From"), request.Value("To")
	seq, _, _ := request.CSeq()
	return f.
		WithIf(to.Has("tag"), defaults.InDialog).
		WithIf(!to.Has("tag") && a.Before.Client.Param("tag") != "", defaults.EarlyDialog).
		Set(defaults.EchoedVia, headerTexts(request.Values("Via"))...).
		Set(defaults.EchoedRecordRoute, headerTexts(request.Values("Record-Route"))...).
		Set(defaults.EchoedFromURI, from.URI()).
		Set(defaults.EchoedFromTag, from.Param("tag")).
		Set(defaults.EchoedToURI, to.URI()).
		Set(defaults.EchoedToTag, to.Param("tag")).
		Set(defaults.EchoedCallID, request.Get("Call-ID")).
		Set(defaults.EchoedCSeq, fmt.Sprint(seq)).
		Set(defaults.EchoedMethod, request.Method).
		Set(defaults.EchoedSessionExpires, request.Value("Session-Expires").Main)
}

func headerTexts(values []sipmsg.Value) (texts []string) {
	for _, v := range values {
		texts = append(texts, v.String())
	}
	return texts
}

// cellHistory lists the cells that were on before each change of cells.
type cellHistory []pastCells

type pastCells struct {
	identities []string
	until      time.Time
}

// RememberCells returns a function to call once the cells have been changed.
func (s *Session) RememberCells() (changed func()) {
	identities := s.cellsOnAir()
	return func() {
		history := State[cellHistory](s)
		*history = append(*history, pastCells{identities, s.Clock.Now()})
	}
}

// cellsOnAir writes each as a utran-cell-id-3gpp (TS 24.229 7.2A.4.3).
func (s *Session) cellsOnAir() (identities []string) {
	if s.Serving == 0 {
		return nil
	}
	for _, number := range append([]int{s.Serving}, s.Neighbours...) {
		c := s.Settings.Cells.Cell(number)
		identities = append(identities, fmt.Sprintf("%s%s%04X%07X", c.MCC, c.MNC, c.TAC, c.ECI))
	}
	return identities
}

// cellFacts counts a cell that has gone off too, for as long as a request that was made in it may be repeated.
func (s *Session) cellFacts(f template.Facts, came time.Time) template.Facts {
	if s.Cells == nil || s.Serving == 0 || !NeedCellIdentities.Met(s.Rig) {
		return f
	}
	identities := s.cellsOnAir()
	for _, past := range *State[cellHistory](s) {
		if past.until.After(came.Add(-sipstack.Lifetime)) {
			identities = append(identities, past.identities...)
		}
	}
	slices.Sort(identities)
	return f.With(defaults.KnownCells).Set(defaults.CellsOnAir, slices.Compact(identities)...)
}
