package cells

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"mcxbench/internal/driver/amarisoft"
)

// cellProperty is one thing that the bench file and the eNB's configuration file both say of a cell.
type cellProperty struct {
	name, got, want  string
	benchKey, enbKey string
}

func (p cellProperty) String() string {
	return fmt.Sprintf("its %s is %s, not %s (change %s, or the eNB's %s)", p.name, p.got, p.want, p.benchKey, p.enbKey)
}

// differences lists where a cell of the eNB is unlike the wanted one.
func differences(got amarisoft.Cell, want Cell) []cellProperty {
	own, text := fmt.Sprintf("cells.cell%d.", want.Number), strconv.Itoa
	properties := []cellProperty{
		{"PLMN", got.PrimaryPLMN(), want.MCC + want.MNC, own + "mcc and mnc", "plmn_list"},
		{"TAC", text(got.TAC), text(int(want.TAC)), own + "tac", "tac"},
		{"PCI", text(got.PCI), text(want.PCI), own + "pci", "n_id_cell"},
		{"EARFCN", text(got.EARFCN), text(want.EARFCN), "cells.earfcn", "dl_earfcn"},
		{"number of resource blocks", text(got.ResourceBlocks), text(want.resourceBlocks()), "cells.bandwidth", "n_rb_dl"},
	}
	if got.ECGI != nil {
		eci := func(eci uint32) string { return fmt.Sprintf("0x%X", eci) }
		properties = append(properties,
			cellProperty{"ECI", eci(got.ECGI.ECI), eci(want.ECI), own + "eci", "enb_id and cell_id"})
	}
	return slices.DeleteFunc(properties, func(p cellProperty) bool { return p.got == p.want })
}

// findENBCell returns the cell_id of the wanted cell. If there is none, the error says how the nearest differs.
func findENBCell(cells map[int]amarisoft.Cell, want Cell) (int, error) {
	if len(cells) == 0 {
		return 0, fmt.Errorf("the eNB has no LTE cell; add one for Cell %d to its cell_list", want.Number)
	}
	nearest := slices.MinFunc(slices.Sorted(maps.Keys(cells)), func(a, b int) int {
		return len(differences(cells[a], want)) - len(differences(cells[b], want))
	})
	var changes []string
	for _, p := range differences(cells[nearest], want) {
		changes = append(changes, p.String())
	}
	if changes != nil {
		return 0, fmt.Errorf("the eNB has no cell like Cell %d of the bench file; the nearest of its %d is cell_id %d, but %s",
			want.Number, len(cells), nearest, strings.Join(changes, ", and "))
	}
	return nearest, nil
}
