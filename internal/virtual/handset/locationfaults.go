package handset

import "maps"

// The faults of location reporting.
const (
	ReportToWrongPSI     Fault = "report-to-wrong-psi"
	NoAcceptContact      Fault = "no-accept-contact"
	RefusesRemoval       Fault = "refuses-trigger-removal"
	RequestWaits         Fault = "request-waits-for-interval"
	IntervalNotReset     Fault = "interval-not-reset"
	IntervalIgnored      Fault = "interval-ignored"
	SlowTimers           Fault = "slow-timers"
	SlowPeriodic         Fault = "period-starts-after-interval"
	TriggersNotReset     Fault = "triggers-not-reset"
	OldTriggersKept      Fault = "old-triggers-kept"
	FullAsUpdate         Fault = "full-as-update"
	UpdateAsFull         Fault = "update-as-full"
	PlmnChangeMissed     Fault = "plmn-change-missed"
	WrongReportID        Fault = "wrong-report-id"
	StaleReportID        Fault = "stale-report-id"
	NoTriggerID          Fault = "no-trigger-id"
	AlwaysEmergency      Fault = "always-emergency"
	StaleCell            Fault = "stale-cell"
	StaleNeighbours      Fault = "stale-neighbours"
	StalePosition        Fault = "stale-position"
	ReportsEverything    Fault = "reports-everything"
	ClearText            Fault = "clear-text"
	EncryptsWithWrongKey Fault = "wrong-xml-key"
	ReportsTwice         Fault = "reports-twice"

	CellChangeAsAreaChange    Fault = "cell-change-as-tracking-area"
	TrackingAreaByPLMN        Fault = "tracking-area-by-plmn"
	TrackingAreaByTAC         Fault = "tracking-area-by-tac"
	EnterAndExitSwapped       Fault = "enter-and-exit-swapped"
	EnterMissed               Fault = "enter-missed"
	ExitMissed                Fault = "exit-missed"
	FiresWhileInside          Fault = "fires-while-inside"
	BoundingBox               Fault = "bounding-box"
	DistanceInFeet            Fault = "distance-in-feet"
	DistanceBetweenFixes      Fault = "distance-between-fixes"
	DistanceNotReset          Fault = "distance-not-reset"
	ConfigurationNotSignalled Fault = "configuration-not-signalled"
	EmergencyTriggersAlways   Fault = "emergency-triggers-always"
	EmergencyTriggersIgnored  Fault = "emergency-triggers-ignored"
	EmergencyItemsIgnored     Fault = "emergency-items-ignored"
	EmergencyIntervalIgnored  Fault = "emergency-interval-ignored"
	EmergencyTriggersStay     Fault = "emergency-triggers-stay"
)

func init() { maps.Copy(Faults, locationFaults) }

var locationFaults = map[Fault]string{
	ReportToWrongPSI:     "sends reports to the From of the configuration, not to its P-Asserted-Identity",
	NoAcceptContact:      "leaves Accept-Contact out of a report",
	RefusesRemoval:       "answers 400 to a configuration that would leave it without triggers",
	RequestWaits:         "holds a requested report until the minimum interval ends",
	IntervalNotReset:     "does not restart the minimum interval after a requested report",
	IntervalIgnored:      "reports as soon as a trigger fires",
	SlowTimers:           "runs its location timers 20 % slow",
	SlowPeriodic:         "starts the periodic timer only when the minimum interval has ended",
	TriggersNotReset:     "lets the periodic timer run on when it reports for another reason",
	OldTriggersKept:      "keeps the old triggers under a Full configuration",
	FullAsUpdate:         "adds a Full configuration to the old one",
	UpdateAsFull:         "replaces the old configuration with an Update",
	PlmnChangeMissed:     "never fires a PLMN trigger",
	WrongReportID:        "numbers its reports from 0 instead of echoing RequestId",
	StaleReportID:        "repeats the first RequestId in every answer",
	NoTriggerID:          "leaves TriggerId out of triggered reports",
	AlwaysEmergency:      "marks every report Emergency",
	StaleCell:            "reports the cell that it attached in",
	StaleNeighbours:      "never drops a cell from its list of neighbours",
	StalePosition:        "reports its first fix for ever",
	ReportsEverything:    "reports every item, asked for or not",
	ClearText:            "does not encrypt its reports",
	EncryptsWithWrongKey: "derives its XML key from the IMPU instead of the MC service ID",
	ReportsTwice:         "sends each report twice, as two requests",

	CellChangeAsAreaChange:    "fires AnyTrackingAreaChange at every cell change",
	TrackingAreaByPLMN:        "sees a new tracking area only in a new PLMN",
	TrackingAreaByTAC:         "tells tracking areas apart by their codes alone, without the PLMN",
	EnterAndExitSwapped:       "fires Enter triggers on leaving and Exit triggers on entering",
	EnterMissed:               "never fires an Enter trigger",
	ExitMissed:                "never fires an Exit trigger",
	FiresWhileInside:          "fires an Enter trigger for as long as it is inside",
	BoundingBox:               "takes a polygon for the rectangle round it",
	DistanceInFeet:            "reads TravelledDistance as feet",
	DistanceBetweenFixes:      "measures TravelledDistance from the last fix, and does not add up",
	DistanceNotReset:          "does not reset the travelled distance when it reports",
	ConfigurationNotSignalled: "never fires LocationConfigurationReceived",
	EmergencyTriggersAlways:   "uses EmergencyTriggeringCriteria outside the emergency state",
	EmergencyTriggersIgnored:  "skips anyExt, and EmergencyTriggeringCriteria with it",
	EmergencyItemsIgnored:     "reports the non-emergency items in the emergency state",
	EmergencyIntervalIgnored:  "keeps the non-emergency minimum interval in the emergency state",
	EmergencyTriggersStay:     "keeps the emergency triggers when it leaves the emergency state",
}
