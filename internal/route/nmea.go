package route

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// nmeaSentence finds a sentence of any talker, also between a logger's own columns. $P begins a maker's own.
var nmeaSentence = regexp.MustCompile(`\$([A-OQ-Z][A-Z](GGA|RMC|GLL),[^*$]*)(\*\w{0,2})?`)

// nmeaLayouts give the rank of each sentence of NMEA 0183, its least and greatest number of fields, and where its
// latitude, its status and its mode are. GGA's status is its mode too.
var nmeaLayouts = map[string]struct{ rank, least, most, latitude, status, mode int }{
	"GGA": {0, 13, 15, 2, 6, 6},
	"RMC": {1, 10, 14, 3, 2, 12},
	"GLL": {2, 7, 8, 1, 6, 7},
}

// errCut marks a sentence that has lost its end, as when a logger stops or a serial line drops bytes.
var errCut = errors.New("the sentence is cut short")

// readNMEA returns the lines of the sentences that it skipped as cut.
func readNMEA(text string, found *candidates) (cut []int, err error) {
	number := 0
	for line := range strings.Lines(text) {
		number++
		for _, m := range nmeaSentence.FindAllStringSubmatch(line, -1) {
			switch p, fixed, err := readSentence(m[1], m[2], m[3]); {
			case errors.Is(err, errCut):
				cut = append(cut, number)
			case err != nil:
				return nil, lineError{number, fmt.Errorf("%s: %w", m[2], err)}
			case fixed:
				found.add(nmeaLayouts[m[2]].rank, number, p)
			}
		}
	}
	return cut, nil
}

func readSentence(body, kind, checksum string) (p Point, fixed bool, err error) {
	var sum byte
	for _, c := range []byte(body) {
		sum ^= c
	}
	want := fmt.Sprintf("*%02X", sum)
	layout, fields := nmeaLayouts[kind], strings.Split(strings.TrimSpace(body), ",")
	short, joined := len(fields) < layout.least, len(fields) > layout.most // to the end of another
	field := func(i int) string {
		if i >= len(fields) {
			return ""
		}
		return strings.ToUpper(strings.TrimSpace(fields[i]))
	}
	switch {
	case strings.EqualFold(checksum, want):
	case short, checksum != "" && (joined || len(checksum) < len(want)):
		return p, false, errCut
	case checksum != "":
		return p, false, fmt.Errorf("the checksum is %s, and the sentence gives %s; mend or remove the line", checksum, want)
	}
	noFix := slices.Contains([]string{"", "V", "0", "00"}, field(layout.status)) || field(layout.mode) == "N"
	if noFix || field(layout.latitude) == "" {
		return p, false, nil
	}
	if short {
		return p, false, errCut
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
