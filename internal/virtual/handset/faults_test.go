package handset

import (
	"slices"
	"testing"

	"mcxbench/internal/mmi"
	"mcxbench/internal/wire/tc"
)

func TestEachFaultStandsOnceWithAMeaningAndAnEdit(t *testing.T) {
	var seen []Fault
	for _, f := range allFaults {
		if slices.Contains(seen, f.name) {
			t.Errorf("%s stands twice", f.name)
		}
		if f.meaning == "" || len(f.edits) == 0 {
			t.Errorf("%s lacks its meaning or its edit", f.name)
		}
		seen = append(seen, f.name)
	}
}

func TestAHandsetHasTheEditsOfAllItsFaultsAndNoOthers(t *testing.T) {
	h := newHandset(Config{Faults: []Fault{"grant-not-shown", "end-without-user-id", "indicator-always-normal"}})
	h.session = &session{}

	h.show(mmi.ShowsGranted)
	h.show(mmi.ShowsIncomingCall)
	if want := []mmi.Name{mmi.ShowsIncomingCall}; !slices.Equal(h.session.shown, want) {
		t.Errorf("it shows %v, want %v", h.session.shown, want)
	}

	end := tc.Message{Type: tc.TransmissionEndRequest, UserID: user}
	outgoingControl.apply(h, &end)
	if end.UserID != "" {
		t.Errorf("its end request has the User ID %q, want none", end.UserID)
	}

	request := tc.Message{Type: tc.ReceiveMediaRequest, UserID: user, Indicator: new(tc.Emergency)}
	outgoingControl.apply(h, &request)
	if *request.Indicator != tc.Normal || request.UserID != user {
		t.Errorf("its request is %v, want the normal bit and its User ID", &request)
	}
}
