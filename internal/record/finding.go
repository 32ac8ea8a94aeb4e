package record

import "fmt"

// Finding is a row that was broken, or a message that was missing or unexpected.
type Finding struct {
	Step   string `json:"step"`
	Field  string `json:"field"`
	Got    string `json:"got"`
	Want   string `json:"want"`
	Clause string `json:"clause"`
}

// The values of a Finding or a Row that are the bench's own words.
const (
	// FieldStep marks a finding that has only prose, in Got. Want is the text of the step.
	FieldStep = "step"
	// FieldMessage marks an unexpected message, which Got names.
	FieldMessage = "message"
	// GotNothing marks a message that did not come, which Field names.
	GotNothing = "nothing"
	// GotNone is a field that the message lacks.
	GotNone = "none"
	// GotEmpty is a field with no value.
	GotEmpty = `""`
)

// String is for a finding whose Got is not the handset's own text.
func (f Finding) String() string {
	return fmt.Sprintf("%s: got %s, want %s (%s)", f.Field, f.Got, f.Want, f.Clause)
}

// Sentence is any finding in words, with its step. Text from the handset is quoted.
func (f Finding) Sentence() string {
	var text string
	switch {
	case f.Field == FieldStep:
		text = f.Got
	case f.Field == FieldMessage:
		text = fmt.Sprintf("unexpected %s, want %s", f.Got, f.Want)
	case f.Got == GotNothing || f.Got == GotNone || f.Got == GotEmpty:
		text = fmt.Sprintf("%s: got %s, want %s", f.Field, f.Got, f.Want)
	default:
		text = fmt.Sprintf("%s: got %q, want %s", f.Field, f.Got, f.Want)
	}
	if f.Clause != "" {
		text += " (" + f.Clause + ")"
	}
	return InStep(f.Step, text)
}

// The labels of the steps that every case has.
const (
	Preamble  = "preamble"
	Postamble = "postamble"
)

// InStep puts the label of a step before a text.
func InStep(label, text string) string {
	if label == Preamble || label == Postamble {
		return label + ": " + text
	}
	return "step " + label + ": " + text
}
