package admission

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/vartai-gateway/vartai/shared/signin"
)

// grantorsAtOnce bounds the questions that an accountant with hundreds of mandates has open at the register.
const grantorsAtOnce = 16

// grantor is a head, with the link by which they had that code, if any.
type grantor struct {
	code signin.PersonalCode
	link signin.Link
}

// Backed says, by their ids, which mandates have a grantor who still heads the company. The others
// are suspended. One that a register did not answer about is left out, and the error says so.
func (a *Admitter) Backed(ctx context.Context, mandates []signin.Mandate) (map[string]bool, error) {
	backed, granted := map[string]bool{}, map[grantor][]signin.Mandate{}
	for _, m := range mandates {
		by := grantor{m.Grantor, m.Author.Link}
		granted[by] = append(granted[by], m)
	}
	var group errgroup.Group
	var mu sync.Mutex
	var failed atomic.Bool
	group.SetLimit(grantorsAtOnce)
	for by, theirs := range granted {
		group.Go(func() error {
			if failed.Load() { // or a register that hangs would be waited for again and again
				return nil
			}
			companies, err := a.headedBy(ctx, by)
			if err != nil {
				failed.Store(true)
				return err
			}
			mu.Lock()
			defer mu.Unlock()
			for _, m := range theirs {
				backed[m.ID] = slices.Contains(companies, m.CompanyCode)
			}
			return nil
		})
	}
	return backed, group.Wait()
}

// headedBy returns a grantor's companies: none if their personal code came by a link that no longer holds.
func (a *Admitter) headedBy(ctx context.Context, by grantor) ([]string, error) {
	if by.link.Other == (signin.Value{Item: signin.LTPersonalCode, Text: string(by.code)}) {
		if holds, err := a.Sessions.Links.Holds(ctx, by.link); !holds {
			return nil, err
		}
	}
	return a.Registers.CompanyCodes(ctx, string(by.code))
}
