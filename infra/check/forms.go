package check

import (
	"errors"
	"net/url"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/wire/bank01"
)

// bank01 checks the body of a bank's POST. Its age is not judged: a saved packet is always old.
func (r *Report) bank01(body string, t trust) {
	r.Kind = "BANK-01 packet"
	form, err := url.ParseQuery(body)
	if err != nil {
		r.fault(err)
		return
	}
	bank := bank01.Bank{Code: form.Get("SRC"), Keys: t.certificates.Keys()}
	for _, entry := range t.config.Banks {
		if entry.Code == bank.Code {
			bank.Charset, bank.Keys = entry.Charset, append(bank.Keys, entry.Certificates.Keys()...)
		}
	}
	if t.hasConfig && len(bank.Keys) == 0 {
		r.fault(errors.New("SRC is not the code of any bank in the config"))
	}
	if _, err = bank.Verify(form); errors.Is(err, bank01.ErrSignature) && len(bank.Keys) == 0 {
		r.Notes = append(r.Notes, "who signed it was not checked: give --cert or --config")
		return
	}
	r.fault(err)
}

// postback checks the body that a browser takes back to a service.
func (r *Report) postback(body string, t trust) {
	r.Kind = "postback"
	form, err := url.ParseQuery(body)
	r.fault(err)
	if uuid.Validate(form.Get("ticket")) != nil {
		r.fault(errors.New("ticket is missing or not a UUID"))
	}
	r.fault(identity.Request{CustomData: new(form.Get("customData"))}.CheckCustomData(t.config.Limits.CustomData))
}
