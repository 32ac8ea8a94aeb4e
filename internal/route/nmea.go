package route

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// nmeaSentence finds a sentence of any talker, also between a logger's own columns. $P begins a maker's own.
var nmeaSentence = regexp.MustCompile(`\$([A-OQ-Z][A-Z](GGA|RMC|GLL),[^*$]*)(\*\w{0,2})?`)

// nmeaLayouts give the rank of each sentence of NMEA 0183, its least number of fields, and where two of them are.
var nmeaLayouts = map[string]struct{ rank, fields, latitude, status int }{
	"GGA": {0, 13, 2, 6},
	"RMC": {1, 10, 3, 2},
	"GLL": {2, 7, 1, 6},
}

func readNMEA(text string, found *candidates) error {
	number := 0
	for line := range strings.Lines(text) {
		number++
		for _, m := range nmeaSentence.FindAllStringSubmatch(line, -1) {
			p, fixed, err := readSentence(m[1], m[2], m[3])
			if err != nil {
				return lineError{number, fmt.Errorf("%s: %w", m[2], err)}
			}
			if fixed {
				found.add(nmeaLayouts[m[2]].rank, number, p)
			}
		}
	}
	return nil
}

func readSentence(body, kind, checksum string) (p Point, fixed bool, err error) {
	var sum byte
	for _, c := range []byte(body) {
		sum ^= c
	}
	if want := fmt.Sprintf("*%02X", sum); checksum != "" && !strings.EqualFold(checksum, want) {
		return p, false, fmt.Errorf("the checksum is %s, and the sentence gives %s; mend or remove the line", checksum, want)
	}
	layout, fields := nmeaLayouts[kind], strings.Split(strings.TrimSpace(body), ",")
	if len(fields) > max(layout.status, layout.latitude) && (fields[layout.status] == "V" || fields[layout.status] == "0" || fields[layout.latitude] == "") {
		return p, false, nil
	}
	if len(fields) < layout.fields {
		return p, false, fmt.Errorf("the sentence is cut short after %d fields; mend or remove the line", len(fields)-1)
	}
	at := fields[layout.latitude:]
	if p.Latitude, err = angle("latitude", at[0], at[1], "N", "S", 90); err != nil {
		return p, false, err
	}
	if p.Longitude, err = angle("longitude", at[2], at[3], "E", "W", 180); err != nil {
		return p, false, err
	}
	if kind == "GGA" && fields[9] != "" {
		err = cmp.Or(p.setAltitude(fields[9]), p.raise("geoid separation", fields[11]))
	}
	return p, true, err
}

var degreesAndMinutes = regexp.MustCompile(`^(\d{2,3})([0-5]\d(?:\.\d*)?|60\.0*)$`) // a writer may round up to 60

func angle(what, text, side, positive, negative string, limit float64) (float64, error) {
	m := degreesAndMinutes.FindStringSubmatch(text)
	if m == nil || side != positive && side != negative {
		return 0, fmt.Errorf("%s %.30q is not degrees and minutes, such as 4807.038,%s", what, text+","+side, positive)
	}
	degrees, _ := strconv.ParseFloat(m[1], 64)
	minutes, _ := strconv.ParseFloat(m[2], 64)
	if degrees += minutes / 60; degrees > limit {
		return 0, fmt.Errorf("%s %.30s is over %v degrees", what, text, limit)
	}
	if side == negative {
		return -degrees, nil
	}
	return degrees, nil
}
