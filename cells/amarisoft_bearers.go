package cells

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"mcxbench/internal/driver/amarisoft"
)

// amarisoftBearerLimit covers the MME's five tries of 8 s (T3485 and T3495, TS 24.301 10.3).
const amarisoftBearerLimit = 40 * time.Second

// amarisoftBearer has the QCIs of TS 36.579-1 5.4.3. The bit rates are ours, with room for AMR-WB and for H.264.
func amarisoftBearer(b Bearer) amarisoft.Bearer {
	bearer := amarisoft.Bearer{QCI: 65, Guaranteed: 64_000, Maximum: 128_000}
	if b.Video {
		bearer = amarisoft.Bearer{QCI: 67, Guaranteed: 384_000, Maximum: 8_000_000}
	}
	if b.QCI != 0 {
		bearer.QCI = b.QCI
	}
	bearer.FirstPort, bearer.LastPort = b.FirstPort, b.LastPort
	return bearer
}

// uePDN is a PDN with the UE that has it.
type uePDN struct {
	ue  amarisoft.UE
	pdn amarisoft.PDN
}

// clientsPDN narrows the PDNs down by the client's address and then by its APN, as far as either fits any.
func clientsPDN(ues []amarisoft.UE, bearer Bearer) (uePDN, error) {
	var left []uePDN
	var names []string
	for _, ue := range ues {
		for _, pdn := range ue.PDNs {
			left, names = append(left, uePDN{ue, pdn}), append(names, pdn.APN)
		}
	}
	for _, unfit := range []func(uePDN) bool{
		func(p uePDN) bool { return !p.pdn.Has(bearer.Address) },
		func(p uePDN) bool { return !bearer.isOnAPN(p.pdn.APN) },
	} {
		if fitting := slices.DeleteFunc(slices.Clone(left), unfit); len(fitting) > 0 {
			left = fitting
		}
	}
	if len(left) != 1 {
		return uePDN{}, fmt.Errorf("%w of having one PDN with the client's address, %s, or with the APN %q (mcx.apn); "+
			"the MME lists %.200q", ErrNotReached, bearer.Address, bearer.APN, names)
	}
	return left[0], nil
}

func (a *amarisoftCells) ActivateBearer(ctx context.Context, cell int, bearer Bearer) error {
	return a.with(cell, func(c *enbCell) error {
		ues, err := a.registered(ctx, c)
		if err != nil {
			return err
		}
		client, err := clientsPDN(ues, bearer)
		if err != nil {
			return err
		}
		id, err := a.MME.ActivateBearer(ctx, client.ue, client.pdn, amarisoftBearer(bearer))
		if errors.Is(err, amarisoft.ErrRefused) { // a handset that rejects the QCI is one cause
			return fmt.Errorf("%w of having the dedicated bearer: %w", ErrNotReached, err)
		}
		if err != nil {
			return err
		}
		a.withBearer = &client.ue
		return a.await(ctx, amarisoftBearerLimit, "on the dedicated bearer", func() (bool, error) {
			ids, err := a.dedicatedBearers(ctx)
			return slices.Contains(ids, id), err
		})
	})
}

// dedicatedBearers lists those of the UE that was last given one. The MME may serve other handsets too.
func (a *amarisoftCells) dedicatedBearers(ctx context.Context) ([]int, error) {
	ues, err := a.MME.UEs(ctx)
	for _, ue := range ues {
		if ue.IMSI == a.withBearer.IMSI && ue.IMEISV == a.withBearer.IMEISV {
			return ue.DedicatedBearers(), nil
		}
	}
	return nil, err
}

func (a *amarisoftCells) ReleaseBearers(ctx context.Context, cell int) error {
	return a.with(cell, func(*enbCell) error {
		if a.withBearer == nil {
			return nil
		}
		ids, err := a.dedicatedBearers(ctx)
		if err != nil {
			return err
		}
		var refusals error // a bearer may have gone by itself, so they count only if one stays
		for _, id := range ids {
			err := a.MME.DeactivateBearer(ctx, *a.withBearer, id)
			if err != nil && !errors.Is(err, amarisoft.ErrRefused) {
				return err
			}
			refusals = errors.Join(refusals, err)
		}
		err = a.await(ctx, amarisoftBearerLimit, "without dedicated bearers", func() (bool, error) {
			ids, err := a.dedicatedBearers(ctx)
			return len(ids) == 0, err
		})
		if err != nil && refusals != nil {
			return fmt.Errorf("%w: %w", err, refusals)
		}
		return err
	})
}
