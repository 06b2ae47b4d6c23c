package payments

import (
	"cmp"
	"slices"

	"github.com/vartai-gateway/vartai/shared/payment"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

var (
	paymentResolve = console.T("Pažymėti kaip išspręstą", "Mark as resolved")
	paymentConfirm = console.T("Pažymėti kaip apmokėtą", "Mark as paid")
	paymentNote    = console.Field{Name: "note", Label: console.T("Kas buvo padaryta", "What was done"), Required: true}
)

func paymentActions(v *console.Visit, p paymentstore.Payment) (links []console.Link) {
	here := console.At(paymentPath, p.ID)
	if !p.IsOpen() {
		links = append(links, console.Link{Label: console.T("Pranešti iš naujo", "Resend"), Path: here + "/resend", Post: true})
	}
	if p.Proposal != nil {
		links = append(links, console.Link{Label: paymentReject, Path: here + "/reject"})
		if p.Proposal.By != v.Admin.ID {
			links = append(links, console.Link{Label: paymentApprove, Path: here + "/approve", Danger: true})
		}
	} else if p.State != payment.Paid && len(p.Attempts) > 0 {
		links = append(links, console.Link{Label: paymentConfirm, Path: here + "/confirm", Danger: true})
	}
	if slices.ContainsFunc(p.Flags, func(f payment.Flag) bool { return f != payment.Proposed || p.Proposal == nil }) {
		links = append(links, console.Link{Label: paymentResolve, Path: here + "/resolve", Primary: true})
	}
	return links
}

func (f *Screens) resendPayment(v *console.Visit) (console.Reply, error) {
	stored, err := f.payments.SQL.Payment(v.Context(), v.Wildcard("payment"))
	if err == nil {
		_, err = f.payments.Update(v.Context(), stored, func(p *payment.Payment) error { return p.Resend(f.App.Now()) }, v.Record(stored.ID))
	}
	return console.Redirect{
		To: console.At(paymentPath, stored.ID), Notice: console.T("Paslaugai bus pranešta iš naujo.", "The service will be told again."),
	}, err
}

// paymentForm asks for a note, and then changes the payment.
func (f *Screens) paymentForm(
	v *console.Visit, stored paymentstore.Payment, title lang.Text, change func(*payment.Payment, console.Values) error,
) console.Form {
	back := console.Link{Label: console.T("Mokėjimas", "Payment"), Path: console.At(paymentPath, stored.ID)}
	return console.Form{
		Screen:   console.Screen{Title: title, Back: back, Sections: []console.Section{{Facts: console.FactsOf(paymentColumns, stored)}}},
		Revision: stored.Version(), Fields: []console.Field{paymentNote}, Submit: title,
		Save: func(in console.Values) (console.Reply, error) {
			_, err := f.payments.Update(v.Context(), stored, func(p *payment.Payment) error { return change(p, in) }, v.Record(stored.ID))
			return console.Saved(back.Path), err
		},
	}
}

func (f *Screens) resolvePayment(v *console.Visit) (console.Form, error) {
	stored, err := f.payments.SQL.Payment(v.Context(), v.Wildcard("payment"))
	return f.paymentForm(v, stored, paymentResolve, func(p *payment.Payment, in console.Values) error {
		return p.Resolve(stored.Payment, in.Get("note"), f.App.Now())
	}), err
}

func (f *Screens) confirmPayment(v *console.Visit) (console.Form, error) {
	stored, err := f.payments.SQL.Payment(v.Context(), v.Wildcard("payment"))
	form := f.paymentForm(v, stored, paymentConfirm, func(p *payment.Payment, in console.Values) error {
		return p.Confirm(payment.Proposal{Stamp: in.Get("stamp"), Reason: in.Get("note"), At: f.App.Now(), By: f.proposer(v)}, f.App.Now())
	})
	stamps := console.Field{
		Name: "stamp", Label: paymentStamp, Input: console.Radios, Required: true,
		Hint: console.T("Tas, su kuriuo gauti pinigai. Šio veiksmo atšaukti negalima.",
			"The one under which the money came. This cannot be undone."),
	}
	for _, a := range stored.Attempts {
		stamps.Choices = append(stamps.Choices, console.Choice{Value: a.Stamp, Label: console.Plain(a.Stamp), Hint: console.Plain(a.Bank)})
	}
	if f.proposer(v) != "" {
		form.Submit, stamps.Hint = console.T("Teikti tvirtinti", "Send for approval"),
			console.T("Tas, su kuriuo gauti pinigai. Mokėjimas bus pažymėtas, kai tai patvirtins kitas administratorius.",
				"The one under which the money came. The payment is marked once another administrator approves.")
	}
	form.Fields, form.Danger = append(form.Fields, stamps), true
	return form, err
}

func (f *Screens) resolveStray(v *console.Visit) (console.Form, error) {
	id := v.Wildcard("stray")
	strays, err := f.payments.SQL.Strays(v.Context())
	if strays = slices.DeleteFunc(strays, func(s paymentstore.Stray) bool { return s.ID != id }); len(strays) == 0 {
		return console.Form{}, cmp.Or[error](err, fault.NotFound)
	}
	answer := console.TableSection("answer", console.T("Banko atsakymas", "The bank's answer"),
		paymentAnswerColumns, []payment.Answer{strays[0].Answer}, paymentAnswerRow)
	return console.Form{
		Screen: console.Screen{Title: paymentResolve, Back: toStrays, Sections: []console.Section{answer}}, Fields: []console.Field{paymentNote},
		Save: func(in console.Values) (console.Reply, error) {
			return console.Saved(straysPath), f.payments.SQL.ResolveStray(v.Context(), id, in.Get("note"), v.Record(id))
		},
	}, nil
}
