package record

// Setup is what a report must say of a bench before it can be signed. It holds no secret.
// It follows the RunStart and each Resume. On a queue, each attempt also has that of the bench that ran it.
type Setup struct {
	Bench   string  `json:"bench,omitempty"`
	Program Program `json:"program"`
	Head    Head    `json:"head,omitzero"`
	// Options are the flags of the run that bear on its verdicts.
	Options []string `json:"options,omitempty"`
	// These are empty for the process that hands a run to a queue, since its own settings judge nothing.
	PICS    []Setting `json:"pics,omitempty"`
	PIXIT   []Setting `json:"pixit,omitempty"`
	Changed []Setting `json:"changed,omitempty"`
}

// Head is what the lab writes at the top of a report.
type Head struct {
	Lab      string `json:"lab,omitempty"`
	Operator string `json:"operator,omitempty"`
	Sample   string `json:"sample,omitempty"`
	Note     string `json:"note,omitempty"`
}

// Setting is the value of one key of the bench file.
type Setting struct {
	// Name is the mnemonic of a PICS or PIXIT item, if the key has one.
	Name  string `json:"name,omitempty"`
	Key   string `json:"key"`
	Value string `json:"value"`
	// Default is given only for a setting that differs from it.
	Default string `json:"default,omitempty"`
	// Secret says why there is no Value.
	Secret bool `json:"secret,omitempty"`
}
