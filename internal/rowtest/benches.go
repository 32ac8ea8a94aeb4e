package rowtest

// quick leaves out the sign-in and the documents, which take most of a case's processor time.
const quick = "mcx.bootstrap=preshared media.hold=100ms"

// bench is a virtual bench on which rows may apply that apply on none before it.
type bench struct {
	// sets are its settings, with spaces between them.
	sets string
	// cases, unless nil, are the IDs of the only cases that are worth running on it.
	cases []string
}

var authorisation = []string{"extra/mcptt-authorisation", "extra/mcvideo-authorisation"}

// benches are tried in this order.
var benches = []bench{
	{quick, nil},
	{"", authorisation},
	{"virtual.variations=other-start-up", authorisation},

	{quick + " virtual.variations=reliable-183", []string{"mcvideo/6.1.1.4"}},
	{quick + " virtual.variations=bare-report", []string{"mcptt/6.3.2-update"}},
	{quick + " cells.driver=none", []string{"mcvideo/6.1.1.3", "mcvideo/6.1.4.2", "derived/mcptt/6.1.1.5"}},

	{"virtual.variations=other-bodies", []string{"extra/mcvideo-authorisation", "mcvideo/6.1.4.2"}},
	{"virtual.faults=mcptt-info-for-conference", []string{"mcvideo/6.1.3.1-draft"}}, // which that edition prints

	{"", []string{"derived/mcvideo/5.2", "derived/mcptt/5.6"}},
	{quick + " virtual.variations=activates-alias", []string{"derived/mcptt/6.1.1.15"}},

	{"media.hold=100ms", []string{"mcvideo/6.2.3"}},
	{"media.hold=100ms virtual.variations=other-bodies", []string{"mcvideo/6.2.3"}},
	{quick + " virtual.variations=reliable-183", []string{"mcvideo/6.2.8"}},

	{quick + " pics.emergency_alert=true", []string{"mcvideo/6.1.1.5"}},

	{quick + " pics.emergency_alert=true virtual.variations=activates-alias", []string{"derived/mcptt/6.1.1.11"}},
	{quick + " pics.queueing=false mcx.protect_media=false cells.driver=none", []string{"derived/mcptt/6.1.1.3"}},
	{quick + " virtual.variations=reliable-183", []string{"derived/mcptt/6.1.1.4"}},

	{"media.hold=100ms", []string{"derived/mcptt/6.2.3"}},
	{"media.hold=100ms virtual.variations=other-bodies", []string{"derived/mcptt/6.2.3"}},
	{quick + " virtual.variations=reliable-183", []string{"derived/mcptt/6.2.8"}},

	{quick + " pics.queueing=false", []string{"mcvideo/6.1.1.3", "mcvideo/6.1.1.4"}},

	{quick + " mcx.protect_media=false", []string{"mcvideo/6.1.1.3"}},
}
