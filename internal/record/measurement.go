package record

// Measurement returns what an event has measured, if anything. A device's answer measures its round trip.
func (e Event) Measurement() (t Timing, measured bool) {
	switch {
	case e.Timing != nil:
		return *e.Timing, true
	case e.AT != nil && e.AT.RoundTrip > 0:
		return Timing{Name: "at_round_trip", Value: e.AT.RoundTrip.Seconds(), Unit: "s"}, true
	case e.SCPI != nil && e.SCPI.RoundTrip > 0:
		return Timing{Name: "scpi_round_trip", Value: e.SCPI.RoundTrip.Seconds(), Unit: "s"}, true
	}
	return Timing{}, false
}
