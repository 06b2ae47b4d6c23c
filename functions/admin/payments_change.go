package admin

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/vartai-gateway/vartai/shared/audit"
	"github.com/vartai-gateway/vartai/shared/console"
	"github.com/vartai-gateway/vartai/shared/fault"
	"github.com/vartai-gateway/vartai/shared/lang"
	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/reconcile"
	sqlstore "github.com/vartai-gateway/vartai/shared/store/sql"
	"github.com/vartai-gateway/vartai/shared/wire/camt053"
)

var (
	paymentResolve = console.T("Pažymėti kaip išspręstą", "Mark as resolved")
	paymentConfirm = console.T("Pažymėti kaip apmokėtą", "Mark as paid")
	paymentNote    = console.Field{Name: "note", Label: console.T("Kas buvo padaryta", "What was done"), Required: true}

	paymentDifferences = legend[payment.Kind]{
		{payment.NotOurs, console.Caution, "Nežinoma įplauka", "Unknown credit"}, {payment.Ambiguous, console.Caution, "Tinka keliems mokėjimams", "Fits several payments"},
		{payment.NotConfirmed, console.Caution, "Bankas nepatvirtino", "Not confirmed by the bank"}, {payment.WrongAmount, console.Bad, "Kita suma", "Wrong amount"},
		{payment.WrongAccount, console.Bad, "Kita sąskaita", "Wrong account"}, {payment.CreditedTwice, console.Bad, "Įskaityta dukart", "Credited twice"},
		{payment.Reversed, console.Bad, "Grąžinta", "Reversed"}, {payment.NotCredited, console.Bad, "Neįskaityta", "Not credited"},
	}
)

func paymentActions(p sqlstore.Payment) (links []console.Link) {
	here := console.At(paymentPath, p.ID)
	if !p.IsOpen() {
		links = append(links, console.Link{Label: console.T("Pranešti iš naujo", "Resend"), Path: here + "/resend", Post: true})
	}
	if p.State != payment.Paid && len(p.Attempts) > 0 {
		links = append(links, console.Link{Label: paymentConfirm, Path: here + "/confirm", Danger: true})
	}
	if len(p.Flags) > 0 {
		links = append(links, console.Link{Label: paymentResolve, Path: here + "/resolve", Primary: true})
	}
	return links
}

func (f *function) resendPayment(v *console.Visit) (console.Reply, error) {
	stored, err := f.sql.Payment(v.Context(), v.Wildcard("payment"))
	if err == nil {
		_, err = f.sql.UpdatePayment(v.Context(), stored, func(p *payment.Payment) error { return p.Resend(f.app.Now()) }, v.Record(stored.ID))
	}
	return console.Redirect{To: console.At(paymentPath, stored.ID), Notice: console.T("Paslaugai bus pranešta iš naujo.", "The service will be told again.")}, err
}

// paymentForm asks for a note, and then changes the payment.
func (f *function) paymentForm(v *console.Visit, stored sqlstore.Payment, title lang.Text, change func(*payment.Payment, console.Values) error) console.Form {
	back := console.Link{Label: console.T("Mokėjimas", "Payment"), Path: console.At(paymentPath, stored.ID)}
	return console.Form{
		Screen:   console.Screen{Title: title, Back: back, Sections: []console.Section{{Facts: factsOf(paymentColumns, stored)}}},
		Revision: stored.Version(), Fields: []console.Field{paymentNote}, Submit: title,
		Save: func(in console.Values) (console.Reply, error) {
			_, err := f.sql.UpdatePayment(v.Context(), stored, func(p *payment.Payment) error { return change(p, in) }, v.Record(stored.ID))
			return console.Saved(back.Path), err
		},
	}
}

func (f *function) resolvePayment(v *console.Visit) (console.Form, error) {
	stored, err := f.sql.Payment(v.Context(), v.Wildcard("payment"))
	return f.paymentForm(v, stored, paymentResolve, func(p *payment.Payment, in console.Values) error {
		if !slices.Equal(p.Flags, stored.Flags) { // or one that has just come would be cleared unseen
			return fault.ChangedMeanwhile
		}
		p.Resolve(in.Get("note"), f.app.Now())
		return nil
	}), err
}

func (f *function) confirmPayment(v *console.Visit) (console.Form, error) {
	stored, err := f.sql.Payment(v.Context(), v.Wildcard("payment"))
	form := f.paymentForm(v, stored, paymentConfirm, func(p *payment.Payment, in console.Values) error {
		return p.Confirm(in.Get("stamp"), "", in.Get("note"), f.app.Now(), f.app.Now())
	})
	stamps := console.Field{
		Name: "stamp", Label: paymentStamp, Input: console.Radios, Required: true,
		Hint: console.T("Tas, su kuriuo gauti pinigai. Šio veiksmo atšaukti negalima.", "The one under which the money came. This cannot be undone."),
	}
	for _, a := range stored.Attempts {
		stamps.Choices = append(stamps.Choices, console.Choice{Value: a.Stamp, Label: console.Plain(a.Stamp), Hint: console.Plain(a.Bank)})
	}
	form.Fields, form.Danger = append(form.Fields, stamps), true
	return form, err
}

func (f *function) resolveStray(v *console.Visit) (console.Form, error) {
	id := v.Wildcard("stray")
	strays, err := f.sql.Strays(v.Context())
	if strays = slices.DeleteFunc(strays, func(s sqlstore.Stray) bool { return s.ID != id }); len(strays) == 0 {
		return console.Form{}, cmp.Or[error](err, fault.NotFound)
	}
	answer := tableSection("answer", console.T("Banko atsakymas", "The bank's answer"), paymentAnswerColumns, []payment.Answer{strays[0].Answer}, paymentAnswerRow)
	return console.Form{
		Screen: console.Screen{Title: paymentResolve, Back: toStrays, Sections: []console.Section{answer}}, Fields: []console.Field{paymentNote},
		Save: func(in console.Values) (console.Reply, error) {
			return console.Saved(straysPath), f.sql.ResolveStray(v.Context(), id, in.Get("note"), v.Record(id))
		},
	}, nil
}

func (f *function) reconcileForm(v *console.Visit) (console.Form, error) {
	return console.Form{
		Screen: console.Screen{Title: toReconcile.Label, Tabs: paymentTabs}, Submit: console.T("Sutikrinti", "Reconcile"),
		Fields: []console.Field{
			{Name: "statement", Label: console.T("Banko išrašas (camt.053)", "Bank statement (camt.053)"), Input: console.Upload, Required: true},
			{Name: "confirm", Input: console.Tick, Label: console.T("Pažymėti kaip apmokėtus tuos, kurie yra išraše, nors bankas jų nepatvirtino",
				"Mark as paid what the statement shows and no bank message confirmed")},
		},
		Save: func(in console.Values) (console.Reply, error) { return f.reconcile(v, in) },
	}, nil
}

func (f *function) reconcile(v *console.Visit, in console.Values) (console.Reply, error) {
	_, raw := in.File("statement")
	statements, err := camt053.Read(raw)
	if err != nil {
		return nil, console.Problems{"statement": console.T("Išrašo nepavyko perskaityti: "+err.Error(), "The statement cannot be read: "+err.Error())}
	}
	books := reconcile.Reconciler{SQL: f.sql, Now: f.app.Now, Confirm: in.Bool("confirm"), Audit: func(id string) audit.Record { return v.RecordOf(audit.Update, "PAYMENT", id) }}
	var results console.Again
	for i, s := range statements {
		agreed, differences, err := books.Run(v.Context(), s)
		if err != nil {
			return nil, err
		}
		columns := []lang.Text{console.T("Skirtumas", "Difference"), paymentStamp, console.T("Įrašas", "Entry"), wordMoment, paymentAmount, wordDetail}
		section := tableSection(fmt.Sprint("statement-", i+1), console.Plain(string(s.Account)), columns, differences,
			func(d payment.Difference) []console.Cell { return paymentDifferenceRow(d, books.Confirm) })
		section.Figures = []console.Fact{console.FactOf("Sutampa", "Agreed", console.Number(agreed)), console.FactOf("Skirtumai", "Differences", console.Number(len(differences)))}
		results = append(results, section)
	}
	return results, nil
}

func paymentDifferenceRow(d payment.Difference, confirmed bool) []console.Cell {
	amount, detail := moneyCell(d.Entry.Amount.String(), d.Entry.Currency), console.Text(d.Detail)
	switch {
	case d.Kind == payment.NotCredited:
		amount, detail = detail, console.Cell{}
	case d.Payment == "":
		detail = console.Text(d.Entry.Payer + ": " + d.Entry.Text)
	case d.Kind == payment.NotConfirmed && confirmed:
		detail = console.Phrase(console.T("Dabar pažymėtas kaip apmokėtas.", "Now marked as paid."))
	}
	return []console.Cell{
		paymentDifferences.cell(d.Kind), console.Code(d.Stamp).To(console.At(paymentPath, d.Payment)), console.Code(d.Entry.Reference), console.Time(d.Entry.Booked), amount, detail,
	}
}
