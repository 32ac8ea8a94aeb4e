package mikey

import "slices"

// The parameters of a security policy that put the rollover counter into SRTP packets (RFC 4771 4).
const (
	parameterAuthentication     = 2
	parameterROCRate            = 13
	parameterSRTPAuthentication = 14 // it overrides parameterAuthentication
	parameterSRTPTagLength      = 18

	rccMode3 = 4
	rocSize  = 4
)

// privateSessions is the number of CS IDs that private calls have (TS 33.180 E.1.3).
const privateSessions = 4

// ROCRates has a rate for each crypto session of a private call. A packet carries the rollover counter if its
// sequence number is a multiple of that rate. With the rate 0 none does, as in the default profile (TS 33.180 E.3.2).
type ROCRates [privateSessions]uint16

// Of gives the rate of a crypto session.
func (r ROCRates) Of(session byte) uint16 {
	if int(session) >= len(r) {
		return 0
	}
	return r[session]
}

// rocRates reads the policies that the caller may give (TS 33.180 E.3.3).
func (l *Layout) rocRates() (rates ROCRates) {
	for _, session := range l.Sessions {
		for _, p := range l.Payloads {
			isItsPolicy := p.Kind == PayloadPolicy && slices.Contains(session.Policies, byte(p.PolicyNumber))
			if isItsPolicy && session.ID < len(rates) {
				rates[session.ID] = p.rocRate()
			}
		}
	}
	return rates
}

func (p *Payload) rocRate() uint16 {
	parameters, _ := p.Parameters() // a policy that cannot be read changes nothing
	number := func(kind int, otherwise uint16) uint16 {
		i := slices.IndexFunc(parameters, func(q Parameter) bool { return q.Type == kind })
		if i < 0 {
			return otherwise
		}
		var n uint16
		for _, octet := range parameters[i].Value {
			n = n<<8 | uint16(octet)
		}
		return n
	}
	if number(parameterSRTPAuthentication, number(parameterAuthentication, 0)) != rccMode3 {
		return 0
	}
	return number(parameterROCRate, 1)
}

// rocParameters are those that a rate adds to the default profile.
func rocParameters(rate uint16) []Parameter {
	if rate == 0 {
		return nil
	}
	return []Parameter{
		{parameterAuthentication, []byte{rccMode3}},
		{parameterROCRate, []byte{byte(rate >> 8), byte(rate)}},
		{parameterSRTPTagLength, []byte{rocSize}},
	}
}
