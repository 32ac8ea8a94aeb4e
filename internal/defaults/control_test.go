package defaults

import (
	"fmt"
	"testing"

	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/tc"
)

func TestAControlMessageWithoutATablePanics(t *testing.T) {
	defer func() { testenv.Contains(t, fmt.Sprint(recover()), "no table", "Transmission Release") }()
	Control(tc.TransmissionRelease)
}
