package evidenceprovide

import (
	"context"
	"errors"
	"net"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/dataservice"
	"github.com/vartai-gateway/vartai/shared/evidence/provide"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinstore "github.com/vartai-gateway/vartai/shared/signin/store"
)

// result is the change that records what a task came to.
type result = func(*provide.Provision, time.Time)

// fetch is step 3: it asks the population register whose the code is, and then the data service.
func (f *function) fetch(ctx context.Context, p *provide.Provision) (result, error) {
	claim := p.Work
	resident, found, trouble := f.ask(ctx, p)
	if trouble != nil {
		return func(p *provide.Provision, now time.Time) { p.Failed(claim, *trouble, now) }, nil
	}
	records, err := f.keep(ctx, p.Terms, found)
	if err != nil {
		return nil, err
	}
	person, err := f.person(ctx, p, resident)
	return func(p *provide.Provision, now time.Time) {
		if p.Work.Is(claim) {
			p.Person = person
		}
		p.Found(claim, resident, records, now)
	}, err
}

func (f *function) ask(
	ctx context.Context, p *provide.Provision,
) (resident evidence.Name, found []dataservice.Record, trouble *provide.Trouble) {
	if !f.Evidence.IsDataService(p.Offer.DataService.URL) {
		return resident, nil, &provide.Trouble{Cause: "the data service's address is not under evidence.data_service_origins"}
	}
	if p.NeedsCheck() {
		person, err := f.registers.Person(ctx, p.Code)
		if resident = evidence.NameOfResident(person); err != nil || !p.Names(resident) {
			return resident, nil, troubleOf(err)
		}
	}
	found, err := f.services.Ask(ctx, p.Offer.DataService.URL, p.Question())
	return resident, found, troubleOf(err)
}

func troubleOf(err error) *provide.Trouble {
	if err == nil {
		return nil
	}
	slow, ok := errors.AsType[net.Error](err)
	return &provide.Trouble{Cause: err.Error(), Temporary: true, TimedOut: ok && slow.Timeout()}
}

// keep moves the records' content to the file store, for no longer than a provision can last.
func (f *function) keep(ctx context.Context, terms evidence.Terms, found []dataservice.Record) ([]provide.Record, error) {
	records := make([]provide.Record, len(found))
	for i, record := range found {
		if len(record.Content) > 0 {
			var err error
			if records[i].Source, err = f.KeepFor(ctx, record.Content, terms.Answer+terms.Link+terms.Preview); err != nil {
				return nil, err
			}
		}
		record.Content = nil
		records[i].Record = record
	}
	return records, nil
}

// person returns the subject's platform id, for the audit trail, if a code has singled them out.
func (f *function) person(ctx context.Context, p *provide.Provision, resident evidence.Name) (string, error) {
	code := signin.Value{Item: signin.LTPersonalCode, Text: p.Code}
	switch {
	case p.Person != "" || p.Code == "" || p.NeedsCheck() && !p.Names(resident):
		return p.Person, nil
	case p.Offer.Type.AboutCompany:
		code.Item = signin.CompanyCode
	}
	party, err := signinstore.New(f.SQL.Store).EnsureParty(ctx, f.Now(), code, "")
	return party.ID, err
}
