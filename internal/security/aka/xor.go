package aka

// testAlgorithm is the XOR algorithm of test USIMs (TS 34.108 8.1.2). Its value is XDOUT, which is K xor RAND.
// Resynchronisation uses the same functions as the challenge.
type testAlgorithm [16]byte

func (x testAlgorithm) macs(sqn [6]byte, amf uint16) (f1, f1Star [8]byte) {
	sum := xor(x, twice(sqn, amf))
	return [8]byte(sum[:8]), [8]byte(sum[:8])
}

func (x testAlgorithm) keys() (res []byte, ck, ik [16]byte) { return x[:], rotate(x, 1), rotate(x, 2) }

func (x testAlgorithm) masks() (f5, f5Star [6]byte) { return [6]byte(x[3:9]), [6]byte(x[3:9]) }
