package scenarios

import (
	"context"

	"mcxbench/internal/defaults"
	"mcxbench/internal/rowtest"
	"mcxbench/internal/wire/mc"
)

// RowProof is what became of one row of a message table when the virtual handset broke it.
type RowProof struct {
	// Table is a clause. Row is a field, with the row's conditions.
	Table string `json:"table"`
	Row   string `json:"row"`
	// Case is the one that was run. It is empty if no case applies the row.
	Case string `json:"case"`
	// Caught is true if the case had the finding with that row.
	Caught bool   `json:"caught"`
	Reason string `json:"reason"`
}

// RowOptions tune SelfTestRows.
type RowOptions struct {
	// Cases limits the test to the rows that they apply. With none, every checked row of every table is due.
	Cases []*Case
	// Table limits it to the tables whose clause holds this text.
	Table string
	// Sets are settings of the virtual bench, each as KEY=VALUE.
	Sets []string
}

// SelfTestRows proves each row able to fail. It breaks the row in the virtual handset's message, runs a case
// in which the row applies, and hands over the result.
func SelfTestRows(ctx context.Context, o RowOptions, proved func(RowProof)) error {
	cases, options := o.Cases, rowtest.Options{Table: o.Table, Sets: o.Sets}
	if len(cases) == 0 {
		var err error
		if cases, err = builtIn(); err != nil {
			return err
		}
		for _, service := range mc.Services {
			options.Tables = append(options.Tables, defaults.Tables(service)...)
		}
	}
	var scripts []rowtest.Script
	for _, c := range cases {
		scripts = append(scripts, c.forTheVirtualBench().script)
	}
	return rowtest.Run(ctx, scripts, options, func(p rowtest.Proof) {
		proved(RowProof{Table: p.Table, Row: p.Row, Case: p.Case, Caught: p.Caught, Reason: p.Reason})
	})
}
