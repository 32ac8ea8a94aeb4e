//go:build !amd64 || purego

package sakke

func (z *element) add(x, y *element) { z.addGeneric(x, y) }

func (z *element) sub(x, y *element) { z.subGeneric(x, y) }

func (z *element) mul(x, y *element) { z.mulGeneric(x, y) }
