// Package record is the one record of a run: every event, in order, in a journal. All other outputs
// are sinks that derive from the same events.
package record

import (
	"time"
	"unicode/utf8"
)

// Format is the version of the journal.
const Format = 1

// Verdict is the outcome of a case, a test purpose or a step.
type Verdict string

// The verdicts. docs/results.md defines them.
const (
	Pass    Verdict = "pass"
	Fail    Verdict = "fail"
	Inconc  Verdict = "inconc"
	Error   Verdict = "error"
	Skipped Verdict = "skipped"
)

// NotApplicable is no verdict of its own. The counts use it for a case that the client's PICS have skipped.
const NotApplicable Verdict = "not applicable"

// Event is one line of the journal. Exactly one of the pointers is set.
type Event struct {
	// Time is on the bench's clock. Wall is the real time, given only where that clock skips.
	Time time.Time `json:"time"`
	Wall time.Time `json:"wall,omitzero"`

	RunStart  *RunStart  `json:"run_start,omitempty"`
	Resume    *Resume    `json:"resume,omitempty"`
	Setup     *Setup     `json:"setup,omitempty"`
	Device    *Device    `json:"device,omitempty"`
	CaseStart *CaseStart `json:"case_start,omitempty"`
	StepStart *StepStart `json:"step_start,omitempty"`
	Wait      *Wait      `json:"wait,omitempty"`
	AT        *Line      `json:"at,omitempty"`
	SCPI      *Line      `json:"scpi,omitempty"`
	SIP       *Packet    `json:"sip,omitempty"`
	HTTP      *Packet    `json:"http,omitempty"`
	Media     *Packet    `json:"media,omitempty"`
	MMI       *MMI       `json:"mmi,omitempty"`
	Timing    *Timing    `json:"timing,omitempty"`
	Window    *Window    `json:"window,omitempty"`
	Position  *Position  `json:"position,omitempty"`
	Note      *Note      `json:"note,omitempty"`
	Check     *Check     `json:"check,omitempty"`
	Aside     *Aside     `json:"aside,omitempty"`
	StepEnd   *StepEnd   `json:"step_end,omitempty"`
	CaseEnd   *CaseEnd   `json:"case_end,omitempty"`
	RunEnd    *RunEnd    `json:"run_end,omitempty"`
}

// RunStart is the first event of a journal.
type RunStart struct {
	Format  int    `json:"format"`
	Bench   string `json:"bench"`
	Virtual bool   `json:"virtual"`
	// VirtualDevices names what was simulated; Faults, what it was told to do wrong.
	VirtualDevices []string `json:"virtual_devices,omitempty"`
	Faults         []string `json:"faults,omitempty"`
	SkippingClock  bool     `json:"skipping_clock,omitempty"`
	Deviations     []string `json:"deviations,omitempty"`
	Cases          []string `json:"cases"`
	// Repeat is how many rounds of the cases are planned. Zero means one.
	Repeat int `json:"repeat,omitempty"`
	// Program is the mcxbench that began the run. The journals of the first release lack it.
	Program *Program `json:"program,omitempty"`
}

// Program is a build of mcxbench. Commit is empty if the build does not know it.
type Program struct {
	Version string `json:"version"`
	Commit  string `json:"commit"`
}

// Rounds is how often each case is planned.
func (s *RunStart) Rounds() int { return max(s.Repeat, 1) }

// Resume says that the run goes on in a new process. An attempt that had no CaseEnd, or an Unfinished
// one, counts for nothing from here on, and neither does a RunEnd.
type Resume struct {
	Format int `json:"format"`
}

// The roles of a Device.
const (
	Handset = "handset"
	Cells   = "cells"
	GNSS    = "gnss"
)

// Device is what a device says that it is.
type Device struct {
	Role     string `json:"role"`
	Identity string `json:"identity"`
	Model    string `json:"model,omitempty"`
	Firmware string `json:"firmware,omitempty"`
}

// CaseStart opens an attempt at a case. Events up to the next CaseEnd belong to it.
type CaseStart struct {
	ID    string `json:"id"`
	Title string `json:"title"`
	Source
	// PurposeTexts are the test purposes in words, by their numbers. The journals of the first release lack them.
	PurposeTexts map[int]string `json:"purpose_texts,omitempty"`
	// Attempt counts the attempts at this case in the run, from 1.
	Attempt int `json:"attempt"`
	// Round and Retry count from 0: the repeats of the plan, and the further attempts within one.
	Round int `json:"round,omitempty"`
	Retry int `json:"retry,omitempty"`
	// Bench names where the attempt ran, if not on the bench of the RunStart.
	Bench string `json:"bench,omitempty"`
}

// StepStart opens a step.
type StepStart struct {
	Step string `json:"step"`
	Text string `json:"text"`
}

// Wait says what the bench waits for, and until when at most.
type Wait struct {
	For   string    `json:"for"`
	Until time.Time `json:"until"`
}

// Line is one line to or from the AT port or an instrument.
type Line struct {
	Device    string        `json:"device"`
	Kind      string        `json:"kind"`
	Text      string        `json:"text"`
	RoundTrip time.Duration `json:"round_trip_ns,omitempty"`
}

// Packet is one message of the SS as it crossed the wire.
type Packet struct {
	Sent      bool   `json:"sent"`
	Transport string `json:"transport"`
	Local     string `json:"local"`
	Remote    string `json:"remote"`
	Text      string `json:"text,omitempty"`
	Bytes     []byte `json:"bytes,omitempty"` // instead of Text where the data is not UTF-8
	// Channel names a socket of the media plane. Summary is a control message, decrypted and decoded.
	Channel string `json:"channel,omitempty"`
	Summary string `json:"summary,omitempty"`
	// Decrypted is the text of a SIP message with its encrypted elements opened, if it has any.
	Decrypted string `json:"decrypted,omitempty"`
	// Pieces stand for Decrypted in a message that is not UTF-8, and in a request that uploads a CSK. Those
	// requests are long, and little of them is encrypted.
	Pieces []Piece `json:"pieces,omitempty"`
	// Clear is a packet of the media plane without its SRTP.
	Clear []byte `json:"clear,omitempty"`
	// Document names the body of an HTTP response, in the journal's file alone.
	Document string `json:"document,omitempty"`
}

// SetData keeps every byte, readably where it can.
func (p *Packet) SetData(data []byte) {
	if utf8.Valid(data) {
		p.Text = string(data)
	} else {
		p.Bytes = data
	}
}

// Data is the packet as it crossed the wire.
func (p *Packet) Data() []byte {
	if p.Bytes != nil {
		return p.Bytes
	}
	return []byte(p.Text)
}

// MMI is a user action or check and how it ended.
type MMI struct {
	Text   string `json:"text"`
	Answer string `json:"answer"`
}

// Timing is one measurement.
type Timing struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	Unit  string  `json:"unit"`
}

// Window is when a message was due and when it came, in seconds since its timer started.
type Window struct {
	Timer    string   `json:"timer"`
	Length   float64  `json:"length"`
	Earliest float64  `json:"earliest"`
	Latest   float64  `json:"latest"`
	Came     *float64 `json:"came"` // nil if it never did
}

// Position is a reported coordinate beside the simulated one.
type Position struct {
	Simulated Degrees `json:"simulated"`
	Reported  Degrees `json:"reported"`
	Tolerance Degrees `json:"tolerance"`
	Metres    float64 `json:"metres"`
}

// Degrees are a latitude and a longitude.
type Degrees struct {
	Latitude  float64 `json:"latitude"`
	Longitude float64 `json:"longitude"`
}

// Note is a line for people, such as a decrypted report.
type Note struct {
	Text    string `json:"text"`
	Warning bool   `json:"warning,omitempty"`
}

// Aside names the SIP exchanges of an attempt that no step judged, and that do not explain why it did not pass.
type Aside struct {
	Exchanges []Exchange `json:"exchanges"`
}

// Exchange is the SIP messages that have one Call-ID, from a time on.
type Exchange struct {
	CallID string    `json:"call_id"`
	Since  time.Time `json:"since,omitzero"`
}

// StepEnd closes a step.
type StepEnd struct {
	Step     string  `json:"step"`
	Verdict  Verdict `json:"verdict"`
	Reason   string  `json:"reason"`
	Purposes []int   `json:"purposes,omitempty"`
	Clause   string  `json:"clause,omitempty"` // that the case cites for the step
	Seconds  float64 `json:"seconds"`
}

// CaseEnd closes an attempt.
type CaseEnd struct {
	Verdict    Verdict         `json:"verdict"`
	Reason     string          `json:"reason"`
	Purposes   map[int]Verdict `json:"purposes"`
	Deviations []string        `json:"deviations"`
	// Findings are in the order in which they were made. It is nil in a journal of the first release.
	Findings []Finding `json:"findings"`
	// FindingsLeftOut counts those over the limit of an event.
	FindingsLeftOut int `json:"findings_left_out,omitempty"`
	// Remarks are on what the client did and may do. Notes are on other traffic, and on upkeep.
	Remarks []string `json:"remarks"`
	Notes   []string `json:"notes,omitempty"`
	Seconds float64  `json:"seconds"`
	// Time is nil in a journal of the first release, and for an attempt that never began.
	Time *TimeSplit `json:"time,omitempty"`
	// Evidence holds the files that were left for the attempt, as paths in the run's folder.
	Evidence []string `json:"evidence,omitempty"`
	// Unfinished marks an attempt that was interrupted or never begun. The plan still owes it.
	Unfinished bool `json:"unfinished,omitempty"`
	// NotApplicable is the PICS item that has skipped the case, if one has.
	NotApplicable string `json:"not_applicable,omitempty"`
}

// CountsAs is the verdict, but tells a case that does not apply from one that the bench could not run.
func (e CaseEnd) CountsAs() Verdict {
	if e.NotApplicable != "" {
		return NotApplicable
	}
	return e.Verdict
}

// RunEnd is the last event of a run that was not killed, unless a Resume follows.
type RunEnd struct {
	Interrupted bool `json:"interrupted,omitempty"`
	// Stopped says why the run ended before its plan did, unless it was interrupted.
	Stopped string `json:"stopped,omitempty"`
	// Limits are those of the plan, held to the whole run.
	Limits []LimitResult `json:"limits,omitempty"`
}
