package scenarios

import (
	"testing"

	"mcxbench/internal/wire/tc"
)

const (
	floorCalling   = "derived/mcptt/6.1.1.3"
	floorCalled    = "derived/mcptt/6.1.1.4"
	floorEmergency = "derived/mcptt/6.1.1.12"
	floorUpgrading = "derived/mcptt/6.1.1.1"
)

func TestSamplesOfFloorControl(t *testing.T) {
	request := func(edit func(*tc.Message)) change { return inControl(tc.FloorRequest, edit) }
	release := func(edit func(*tc.Message)) change { return inControl(tc.FloorRelease, edit) }
	indicating := func(bits tc.Indicator) func(*tc.Message) { return func(m *tc.Message) { m.Indicator = &bits } }
	noIndicator := func(m *tc.Message) { m.Indicator = nil }
	afterRevoke := release(noIndicator)
	afterRevoke.skip = 1
	checkSamples(t, []sample{
		{"no indicator in an emergency", floorEmergency, request(noIndicator), "Floor Indicator", ""},
		{"no indicator after a revoke", floorUpgrading, afterRevoke, "Floor Indicator", ""},
		{"a dual floor that it was not given", floorCalled, release(indicating(tc.Normal | tc.DualFloor)), "Floor Indicator", ""},
		{"above the negotiated priority", floorCalled, request(func(m *tc.Message) { m.Priority = new(uint8(4)) }),
			"Floor Priority", ""},
		{"a request that wants an Ack", floorCalled, request(func(m *tc.Message) { m.WantAck = true }), "acknowledgement bit", ""},
		{"half a position", floorCalled, request(func(m *tc.Message) { m.Location = &tc.Location{Type: tc.Coordinates} }),
			"malformed fields", ""},
		{"Ack of another message", floorCalled, inControl(tc.FloorAck, func(m *tc.Message) { m.AckedSubtype = new(uint8(5)) }),
			"Message Type", ""},

		{"no indicator in a normal call", floorCalled, request(noIndicator), "", "Floor Indicator"},
		{"no queueing bit", floorEmergency, request(indicating(tc.Emergency)), "", "Floor Indicator"},
		{"the normal bit stays", floorEmergency, request(indicating(tc.Normal | tc.Emergency)), "", "Floor Indicator"},
		{"a bare release", floorEmergency, release(noIndicator), "", "Floor Indicator"},
		{"a field of a later release", floorCalled, request(func(m *tc.Message) { m.Unknown = []tc.RawField{{25, 1, 7, 0}} }),
			"", "field 25"},
		{"a position", floorCalled, request(func(m *tc.Message) { m.Location = &tc.Location{Type: tc.Coordinates, Value: make([]byte, 6)} }),
			"", "Location Type"},

		{"no location", floorCalled, request(func(m *tc.Message) { m.Location = nil }), "", ""},
		{"the negotiated priority", floorCalled, request(func(m *tc.Message) { m.Priority = new(uint8(3)) }), "", ""},
		{"a release that wants an Ack", floorCalled, release(func(m *tc.Message) { m.WantAck = true }), "", ""},
		{"Ack keeps the bit", floorCalled, inControl(tc.FloorAck, func(m *tc.Message) { m.AckedSubtype = new(uint8(18)) }), "", ""},
	})
}

func TestSamplesOfSpeechSDP(t *testing.T) {
	checkSamples(t, []sample{
		{"the title of MCVideo", floorCalling, inOffer(`i=speech`, "i=audio component of MCVideo"), "i= of audio", ""},
		{"a video stream", floorCalling, inOffer(`m=application`, "m=video 5000 RTP/SAVP 96\n$0"), "SDP media", ""},
		{"no floor control", floorCalling, inOffer(`mc_granted`, "$0;mc_no_floor_ctrl"), "mc_no_floor_ctrl", ""},
		{"another priority in the answer", floorCalled, inAnswer(`mc_priority=3`, "mc_priority=2"), "mc_priority", ""},

		{"no grant in the 200", floorCalling, inOffer(`;mc_granted`, ""), "", "mc_granted"},
		{"the default priority", floorCalling, inOffer(`mc_priority=7;`, ""), "", "mc_priority"},

		{"colons", floorCalling, inOffer(`;mc_`, ":mc_"), "", ""},
		{"its SSRC as a parameter", floorCalling, inOffer(`mc_granted`, "$0;mc_ssrc=4000000000"), "", ""},
		{"no SSRC, so that the SS gives one", floorCalling, inOffer(`a=ssrc.*\n`, ""), "", ""},
	})
}
