package identity

import "time"

// ToNTP gives the 64-bit timestamp of RFC 5905, which names a key period in MIKEY and to the KMS.
func ToNTP(at time.Time) uint64 {
	seconds, fraction := uint32(at.Unix()+NTPEpoch), uint64(at.Nanosecond())<<32/1e9
	return uint64(seconds)<<32 | fraction
}

// FromNTP reads a timestamp as a time between 1968 and 2104 (RFC 4330 section 3).
func FromNTP(timestamp uint64) time.Time {
	seconds, fraction := int64(timestamp>>32), int64(uint32(timestamp))
	if seconds < 1<<31 {
		seconds += 1 << 32
	}
	return time.Unix(seconds-NTPEpoch, fraction*1e9>>32).UTC()
}
