package payments

import (
	"fmt"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/reconcile"
	"github.com/vartai-gateway/vartai/shared/payment/statement"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

var paymentDifferences = console.Legend[payment.Kind]{
	{payment.NotOurs, console.Caution, "Nežinoma įplauka", "Unknown credit"},
	{payment.Ambiguous, console.Caution, "Tinka keliems mokėjimams", "Fits several payments"},
	{payment.NotConfirmed, console.Caution, "Bankas nepatvirtino", "Not confirmed by the bank"},
	{payment.WrongAmount, console.Bad, "Kita suma", "Wrong amount"},
	{payment.WrongAccount, console.Bad, "Kita sąskaita", "Wrong account"},
	{payment.CreditedTwice, console.Bad, "Įskaityta dukart", "Credited twice"},
	{payment.Reversed, console.Bad, "Grąžinta", "Reversed"}, {payment.NotCredited, console.Bad, "Neįskaityta", "Not credited"},
	{payment.Indistinct, console.Caution, "Gali būti jau matyta", "Perhaps seen before"},
	{payment.Unreadable, console.Bad, "Neperskaitoma", "Unreadable"},
}

func (f *Screens) reconcileForm(v *console.Visit) (console.Form, error) {
	return console.Form{
		Screen: console.Screen{Title: toReconcile.Label, Tabs: paymentTabs}, Submit: console.T("Sutikrinti", "Reconcile"),
		Fields: []console.Field{
			{Name: "statement", Label: console.T("Banko išrašas", "Bank statement"), Input: console.Upload, Required: true,
				Hint: console.T("camt.052, camt.053, camt.054, LITAS-ESIS arba CSV. Kelis failus sudėkite į ZIP archyvą.",
					"camt.052, camt.053, camt.054, LITAS-ESIS or CSV. Put several files in a zip.")},
			{Name: "columns", Label: console.T("CSV stulpeliai", "CSV columns"),
				Hint: console.T("Tik jei jie neatpažįstami. Pavyzdžiui: date=Diena, amount=4, purpose=Tekstas.",
					"Only if they are not recognised. For example: date=Day, amount=4, purpose=Text.")},
			{Name: "confirm", Input: console.Tick, Label: console.T("Pažymėti kaip apmokėtus tuos, kurie yra išraše, nors bankas jų nepatvirtino",
				"Mark as paid what the statement shows and no bank message confirmed")},
		},
		Save: func(in console.Values) (console.Reply, error) { return f.reconcile(v, in) },
	}, nil
}

func (f *Screens) reconcile(v *console.Visit, in console.Values) (console.Reply, error) {
	given, err := statement.ParseColumns(in.Get("columns"))
	if err != nil {
		return nil, console.Problems{
			"columns": console.T("Stulpelių sąrašas netinka: "+err.Error(), "The list of columns is wrong: "+err.Error()),
		}
	}
	_, raw := in.File("statement")
	file, err := statement.Read(raw, statement.Options{MaxUnpacked: int(f.App.Config.Limits.Upload), Columns: given})
	if err != nil {
		return nil, console.Problems{
			"statement": console.T("Išrašo nepavyko perskaityti: "+err.Error(), "The statement cannot be read: "+err.Error()),
		}
	}
	reconciler := reconcile.Reconciler{
		SQL: f.payments.SQL, Now: f.App.Now, Confirm: in.Bool("confirm"), Proposer: f.proposer(v),
		Audit: func(id string) audit.Record { return v.RecordOf(audit.Update, "PAYMENT", id) },
	}
	results, err := reconciler.Run(v.Context(), file.Statements)
	if err != nil {
		return nil, err
	}
	var sections console.Again
	for i, warning := range file.Warnings {
		sections = append(sections, console.Section{ID: fmt.Sprint("warning-", i+1), Warning: warning})
	}
	columns := []lang.Text{
		console.T("Skirtumas", "Difference"), paymentStamp, console.T("Įrašas", "Entry"), console.WordMoment, paymentAmount, console.WordDetail,
	}
	for i, r := range results {
		section := console.TableSection(fmt.Sprint("statement-", i+1),
			console.Plain(string(r.Account)+" "+string(r.Currency)), columns, r.Differences,
			func(d payment.Difference) []console.Cell { return paymentDifferenceRow(d, reconciler) })
		section.Warning = r.Warning
		section.Figures = []console.Fact{
			console.FactOf("Sutampa", "Agreed", console.Number(r.Agreed)),
			console.FactOf("Skirtumai", "Differences", console.Number(len(r.Differences))),
		}
		sections = append(sections, section)
	}
	return sections, nil
}

func paymentDifferenceRow(d payment.Difference, reconciler reconcile.Reconciler) []console.Cell {
	amount, detail := moneyCell(d.Entry.Amount.String(), d.Entry.Currency), console.Text(d.Detail)
	switch {
	case d.Kind == payment.NotCredited:
		amount, detail = detail, console.Cell{}
	case d.Kind == payment.Unreadable:
		amount, detail = console.Cell{}, console.Text(d.Detail+": "+d.Entry.Text)
	case d.Kind == payment.Indistinct:
		detail = console.Phrase(console.T("Skaičiuojama kaip vienas pervedimas. Įkelkite visos tos dienos išrašą.",
			"It counts as one transfer. Read the statement of that whole day."))
	case d.Payment == "":
		detail = console.Text(d.Entry.Payer + ": " + d.Entry.Text)
	case d.Kind == payment.NotConfirmed && reconciler.Confirm && reconciler.Proposer != "":
		detail = console.Phrase(awaitsApproval)
	case d.Kind == payment.NotConfirmed && reconciler.Confirm:
		detail = console.Phrase(console.T("Dabar pažymėtas kaip apmokėtas.", "Now marked as paid."))
	}
	return []console.Cell{
		paymentDifferences.Cell(d.Kind), console.Code(d.Stamp).To(console.At(paymentPath, d.Payment)),
		console.Code(d.Entry.Reference()), console.Time(d.Entry.Booked), amount, detail,
	}
}
