package sipmsg

import (
	"maps"
	"regexp"
	"strconv"
	"strings"
)

var qValue = regexp.MustCompile(`^(0(\.\d{0,3})?|1(\.0{0,3})?)$`)

// MechanismParams returns the parameters of a value of Security-Client, -Server or -Verify in one spelling: in lower
// case, without quotes or needless zeros, and with the defaults of TS 33.203 annex H written out. A value that breaks
// its grammar stays as it is written.
func MechanismParams(v Value) map[string]string {
	written := map[string]string{}
	for _, p := range v.Params {
		name := strings.ToLower(p.Name)
		value := plainValue(name, p.Value)
		if before, repeated := written[name]; repeated { // RFC 3261 7.3.1 forbids it, so neither value counts
			value = before + " and " + value
		}
		written[name] = value
	}
	params := map[string]string{}
	if strings.EqualFold(v.Main, "ipsec-3gpp") {
		params = map[string]string{"prot": "esp", "mod": "trans", "ealg": "null"}
	}
	maps.Copy(params, written)
	return params
}

func plainValue(name, value string) string {
	value = strings.ToLower(strings.Trim(value, `"`))
	switch name {
	case "q":
		if q, err := strconv.ParseFloat(value, 64); err == nil && qValue.MatchString(value) {
			return strconv.FormatFloat(q, 'f', -1, 64)
		}
	case "spi-c", "spi-s", "port-c", "port-s":
		if n, err := strconv.ParseUint(value, 10, 32); err == nil {
			return strconv.FormatUint(n, 10)
		}
	}
	return value
}

// SameMechanism compares two such values by what they mean.
func SameMechanism(a, b string) bool {
	x, y := ParseValue(a), ParseValue(b)
	return strings.EqualFold(x.Main, y.Main) && maps.Equal(MechanismParams(x), MechanismParams(y))
}
