package media

import (
	"bytes"
	"encoding/base64"
	"math/bits"
	"strings"
)

// ParameterSets are the H.264 parameter sets of TS 36.579-1 5.5.3.1.2: constrained baseline, 320 by 240.
const ParameterSets = "J0LgDJWgUH6Af1A=,KM46gA=="

const (
	widthInMacroblocks  = 20
	heightInMacroblocks = 15
	framesBetweenIDRs   = widthInMacroblocks
)

// colour is Y, Cb and Cr.
type colour [3]byte

// bars are the 75 % colour bars of ITU-R BT.601.
var bars = []colour{{180, 128, 128}, {162, 44, 142}, {131, 156, 44}, {112, 72, 58}, {84, 184, 198}, {65, 100, 212}, {35, 212, 114}, {16, 128, 128}}

var white = colour{235, 128, 128}

// bitWriter writes the syntax elements of H.264 7.2.
type bitWriter struct {
	data []byte
	used int // bits
}

func (w *bitWriter) u(n int, value uint) {
	for i := n - 1; i >= 0; i-- {
		if w.used%8 == 0 {
			w.data = append(w.data, 0)
		}
		w.data[w.used/8] |= byte(value>>i&1) << (7 - w.used%8)
		w.used++
	}
}

// ue is Exp-Golomb. It also writes a signed zero.
func (w *bitWriter) ue(values ...int) {
	for _, v := range values {
		w.u(2*bits.Len(uint(v+1))-1, uint(v+1))
	}
}

// pcm writes the samples of an I_PCM macroblock. None is zero, so no start code can form.
func (w *bitWriter) pcm(c colour) {
	for i, samples := range []int{256, 64, 64} {
		w.data = append(w.data, bytes.Repeat(c[i:i+1], samples)...)
	}
	w.used = 8 * len(w.data)
}

// videoFrame returns the NAL units of frame n: horizontal colour bars, and a white bar that grows
// along the bottom. It needs no encoder: each row is one raw macroblock and copies of it. Every NAL
// unit fits one packet, as packetization mode 0 demands.
func videoFrame(n int) (units [][]byte) {
	if column := n % framesBetweenIDRs; column > 0 {
		return [][]byte{predictedSlice(column)}
	}
	for set := range strings.SplitSeq(ParameterSets, ",") {
		unit, _ := base64.StdEncoding.DecodeString(set)
		units = append(units, unit)
	}
	for row := range heightInMacroblocks {
		units = append(units, idrSlice(row, n/framesBetweenIDRs%2))
	}
	return units
}

func idrSlice(row, pictureID int) []byte {
	var w bitWriter
	w.u(8, 0x65)
	w.ue(row*widthInMacroblocks, 7, 0) // first_mb_in_slice, I slice, pic_parameter_set_id
	w.u(8, 0)                          // frame_num
	w.ue(pictureID)
	w.u(2, 0)   // dec_ref_pic_marking
	w.ue(0, 25) // slice_qp_delta, I_PCM
	w.pcm(bars[row/2])
	for column := 1; column < widthInMacroblocks; column++ {
		w.ue(2, 1, 0) // I_16x16 horizontal, chroma horizontal, mb_qp_delta
		// No coefficients. The code for that depends on the left neighbour, and I_PCM counts as 16 (table 9-5).
		if column == 1 {
			w.u(6, 0b000011)
		} else {
			w.u(1, 1)
		}
	}
	w.u(1, 1) // rbsp_stop_one_bit
	return w.data
}

func predictedSlice(column int) []byte {
	var w bitWriter
	w.u(8, 0x41)
	w.ue(0, 5, 0)                                                  // first_mb_in_slice, P slice, pic_parameter_set_id
	w.u(8, uint(column))                                           // frame_num
	w.u(3, 0)                                                      // no override of the reference count, list or marking
	w.ue(0, (heightInMacroblocks-1)*widthInMacroblocks+column, 30) // slice_qp_delta, mb_skip_run, I_PCM
	w.pcm(white)
	if rest := widthInMacroblocks - 1 - column; rest > 0 {
		w.ue(rest)
	}
	w.u(1, 1)
	return w.data
}

// speechFrame is the 132 bits of an AMR-WB frame of mode 0 (TS 26.201). Any bits are a valid frame;
// these, repeated, decode to a steady hum.
var speechFrame = [17]byte{0xfe, 0x0a, 0x86, 0xfb, 0x17, 0xce, 0x41, 0xa0, 0x19, 0x44, 0xbc, 0xe9, 0x15, 0xf5, 0xf9, 0x23, 0xf0}

// audioPayload is one frame in the format of RFC 4867 4.3, or 4.4 if octet-aligned.
func audioPayload(octetAligned bool) []byte {
	const noModeRequest, lastGoodFrameOfMode0 = 15, 0b000001
	if octetAligned {
		return append([]byte{noModeRequest << 4, lastGoodFrameOfMode0 << 2}, speechFrame[:]...)
	}
	var w bitWriter
	w.u(4, noModeRequest)
	w.u(6, lastGoodFrameOfMode0)
	for _, b := range speechFrame {
		w.u(8, uint(b))
	}
	return w.data[:18]
}
