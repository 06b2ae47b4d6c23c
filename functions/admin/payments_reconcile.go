package admin

import (
	"fmt"

	"github.com/vartai-gateway/vartai/shared/audit"
	"github.com/vartai-gateway/vartai/shared/console"
	"github.com/vartai-gateway/vartai/shared/lang"
	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/reconcile"
	"github.com/vartai-gateway/vartai/shared/wire/camt053"
)

var paymentDifferences = legend[payment.Kind]{
	{payment.NotOurs, console.Caution, "Nežinoma įplauka", "Unknown credit"}, {payment.Ambiguous, console.Caution, "Tinka keliems mokėjimams", "Fits several payments"},
	{payment.NotConfirmed, console.Caution, "Bankas nepatvirtino", "Not confirmed by the bank"}, {payment.WrongAmount, console.Bad, "Kita suma", "Wrong amount"},
	{payment.WrongAccount, console.Bad, "Kita sąskaita", "Wrong account"}, {payment.CreditedTwice, console.Bad, "Įskaityta dukart", "Credited twice"},
	{payment.Reversed, console.Bad, "Grąžinta", "Reversed"}, {payment.NotCredited, console.Bad, "Neįskaityta", "Not credited"},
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
	books := reconcile.Reconciler{SQL: f.sql, Now: f.app.Now, Confirm: in.Bool("confirm"), Proposer: f.proposer(v), Audit: func(id string) audit.Record { return v.RecordOf(audit.Update, "PAYMENT", id) }}
	var results console.Again
	for i, s := range statements {
		agreed, differences, err := books.Run(v.Context(), s)
		if err != nil {
			return nil, err
		}
		columns := []lang.Text{console.T("Skirtumas", "Difference"), paymentStamp, console.T("Įrašas", "Entry"), wordMoment, paymentAmount, wordDetail}
		section := tableSection(fmt.Sprint("statement-", i+1), console.Plain(string(s.Account)), columns, differences,
			func(d payment.Difference) []console.Cell { return paymentDifferenceRow(d, books) })
		section.Figures = []console.Fact{console.FactOf("Sutampa", "Agreed", console.Number(agreed)), console.FactOf("Skirtumai", "Differences", console.Number(len(differences)))}
		results = append(results, section)
	}
	return results, nil
}

func paymentDifferenceRow(d payment.Difference, books reconcile.Reconciler) []console.Cell {
	amount, detail := moneyCell(d.Entry.Amount.String(), d.Entry.Currency), console.Text(d.Detail)
	switch {
	case d.Kind == payment.NotCredited:
		amount, detail = detail, console.Cell{}
	case d.Payment == "":
		detail = console.Text(d.Entry.Payer + ": " + d.Entry.Text)
	case d.Kind == payment.NotConfirmed && books.Confirm && books.Proposer != "":
		detail = console.Phrase(awaitsApproval)
	case d.Kind == payment.NotConfirmed && books.Confirm:
		detail = console.Phrase(console.T("Dabar pažymėtas kaip apmokėtas.", "Now marked as paid."))
	}
	return []console.Cell{
		paymentDifferences.cell(d.Kind), console.Code(d.Stamp).To(console.At(paymentPath, d.Payment)), console.Code(d.Entry.Reference), console.Time(d.Entry.Booked), amount, detail,
	}
}
