package record

// Check is the evidence on one message of the client: every row of its tables that applies, held or not.
type Check struct {
	Message string `json:"message"`
	// Table is the clause of the message's own table. The rows of its bodies have theirs.
	Table     string      `json:"table"`
	Rows      []Row       `json:"rows"`
	Unchecked []Unchecked `json:"unchecked,omitempty"`
	// RowsLeftOut counts those over the limit of an event.
	RowsLeftOut int `json:"rows_left_out,omitempty"`
}

// Row is what came beside what was wanted.
type Row struct {
	Field  string `json:"field"`
	Got    string `json:"got"`
	Want   string `json:"want"`
	Clause string `json:"clause"`
	Held   bool   `json:"held"`
	// Waived is the reading by which the row held, although it did not fit the table.
	Waived string `json:"waived,omitempty"`
}

// Unchecked is a row of the specification that the bench cannot check.
type Unchecked struct {
	Field  string `json:"field"`
	Clause string `json:"clause"`
	Reason string `json:"reason"`
}

// Finding is for a row that did not hold. The engine adds the step.
func (r Row) Finding() Finding {
	return Finding{Field: r.Field, Got: r.Got, Want: r.Want, Clause: r.Clause}
}
