//go:build !purego

package sakke

import "golang.org/x/sys/cpu"

var hasADX = cpu.X86.HasADX && cpu.X86.HasBMI2

//go:noescape
func mulADX(z, x, y *element)

//go:noescape
func addAMD64(z, x, y *element)

//go:noescape
func subAMD64(z, x, y *element)

func (z *element) add(x, y *element) {
	if hasADX {
		addAMD64(z, x, y)
	} else {
		z.addGeneric(x, y)
	}
}

func (z *element) sub(x, y *element) {
	if hasADX {
		subAMD64(z, x, y)
	} else {
		z.subGeneric(x, y)
	}
}

func (z *element) mul(x, y *element) {
	if hasADX {
		mulADX(z, x, y)
	} else {
		z.mulGeneric(x, y)
	}
}
