package handset

import "slices"

// Fault names one bug that a vendor could ship.
type Fault string

// fault is a bug, as edits at the points of points.go. To add one, put it into the list of its family.
// An edit of a message is better than a new field of behaviour, which the logic has to read.
type fault struct {
	name    Fault
	meaning string
	edits   []edit
}

func newFault(name Fault, meaning string, edits ...edit) fault { return fault{name, meaning, edits} }

// allFaults has them in the order in which their edits apply.
var allFaults = slices.Concat(
	startUpFaults, securityFaults, groupFaults, callFaults, controlFaults, extraMessageFaults,
	displayFaults, locationFaults, triggerFaults,
	alertFaults, affiliationFaults, settingsFaults, managementFaults, downloadFaults,
	floorFaults, privateFaults, sessionFaults,
)

// Faults says what each one does.
var Faults = meanings()

func meanings() map[Fault]string {
	byName := map[Fault]string{}
	for _, f := range allFaults {
		byName[f.name] = f.meaning
	}
	return byName
}

func editsOf(names []Fault) []edit {
	var edits []edit
	for _, f := range allFaults {
		if slices.Contains(names, f.name) {
			edits = append(edits, f.edits...)
		}
	}
	return edits
}

// faultMemory is what faults carry from one call to the next, until the radio goes off.
type faultMemory struct {
	firstTag         string
	firstTransmitter *uint32
	receptionShown   bool
}

func removeHeader(method, name string) edit {
	return outgoingSIP.edit(func(_ *Handset, m *sentMessage) {
		if m.Method == method {
			m.Remove(name)
		}
	})
}
