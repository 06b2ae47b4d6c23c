package payments

import (
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/payment"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

const (
	paymentsPath  = topology.AdminPath + "payments"
	paymentPath   = paymentsPath + "/{payment}"
	straysPath    = paymentsPath + "/strays"
	reconcilePath = paymentsPath + "/reconcile"
)

// What the payments' screens say.
var (
	toPayments  = console.Link{Label: console.T("Mokėjimai", "Payments"), Path: paymentsPath}
	toStrays    = console.Link{Label: console.T("Nesusieti bankų atsakymai", "Stray answers"), Path: straysPath}
	toReconcile = console.Link{Label: console.T("Išrašo sutikrinimas", "Reconciliation"), Path: reconcilePath}
	paymentTabs = []console.Link{toPayments, toStrays, toReconcile}

	paymentContract = console.T("Sutartis", "Contract")
	paymentOrder    = console.T("Užsakymo ID", "Order ID")
	paymentAmount   = console.T("Suma", "Amount")
	PaymentReceiver = console.T("Gavėjas", "Receiver")
	PaymentAccount  = console.T("Sąskaita", "Account")
	paymentStamp    = console.T("Mokėjimo numeris", "Stamp")

	paymentStates = console.Legend[payment.State]{
		{payment.Created, console.Neutral, "Sukurtas", "Created"}, {payment.Started, console.Neutral, "Pradėtas", "Started"},
		{payment.Expired, console.Neutral, "Nebegalioja", "Expired"}, {payment.Cancelled, console.Neutral, "Atšauktas", "Cancelled"},
		{payment.Accepted, console.Caution, "Priimtas", "Accepted"}, {payment.Paid, console.Good, "Apmokėtas", "Paid"},
	}
	paymentTellings = console.Legend[payment.Telling]{
		{payment.BeingTold, console.Caution, "Pranešama", "Being told"},
		{payment.Told, console.Good, "Pranešta", "Told"}, {payment.NotTold, console.Bad, "Nepranešta", "Not told"},
	}
	paymentFlags = console.Legend[payment.Flag]{
		{payment.Mismatch, console.Bad, "Neatitikimas", "Mismatch"}, {payment.PaidTwice, console.Bad, "Apmokėta dukart", "Paid twice"},
		{payment.Undelivered, console.Bad, "Nepristatyta", "Undelivered"}, {payment.TakenBack, console.Bad, "Grąžinta", "Reversed"},
		{payment.Proposed, console.Caution, "Laukia patvirtinimo", "Awaits approval"},
		{payment.OtherCharset, console.Caution, "Kita koduotė", "Another charset"},
	}

	paymentColumns = []console.Column[paymentstore.Payment]{
		{Label: console.WordMoment, Cell: func(p paymentstore.Payment) console.Cell { return console.Time(p.Created) }},
		{Label: paymentContract, Cell: func(p paymentstore.Payment) console.Cell { return console.Text(p.Order.Contract) }},
		{Label: paymentOrder, Cell: func(p paymentstore.Payment) console.Cell { return console.Code(p.Order.Correlation) }},
		{Label: paymentAmount, Cell: func(p paymentstore.Payment) console.Cell { return moneyCell(p.Order.Amount.String(), p.Order.Currency) }},
		{Label: console.WordState, Cell: func(p paymentstore.Payment) console.Cell { return paymentStates.Cell(p.State) }},
		{
			Label: console.T("Pranešimas paslaugai", "The service"),
			Cell:  func(p paymentstore.Payment) console.Cell { return paymentTellings.Cell(p.Telling()) },
		},
		{Label: console.T("Žymos", "Flags"), Cell: paymentFlagsCell},
		{Label: console.WordID, ExportOnly: true, Cell: func(p paymentstore.Payment) console.Cell { return console.Code(p.ID) }},
		{
			Label: console.T("Paskirtis", "Purpose"), ExportOnly: true,
			Cell: func(p paymentstore.Payment) console.Cell { return console.Text(p.Order.Message) },
		},
		{Label: PaymentReceiver, ExportOnly: true, Cell: func(p paymentstore.Payment) console.Cell { return console.Text(p.Receiver.Name) }},
		{
			Label: PaymentAccount, ExportOnly: true,
			Cell: func(p paymentstore.Payment) console.Cell { return console.Code(string(p.Receiver.IBAN)) },
		},
	}

	paymentAnswerColumns = []lang.Text{
		console.WordMoment, console.T("Bankas", "Bank"), paymentStamp, console.WordOutcome,
		paymentAmount, PaymentAccount, console.T("Mokėtojas", "Payer"),
	}
)

// AddPayments adds the list of payments, and all that staff can do to one.
func (f *Screens) AddPayments() {
	r, view, manage := f.Personal("PAYMENT"), console.Rights{staff.IntPaymentView}, console.Rights{staff.IntPaymentManage}
	f.Menu(console.Services, toPayments.Label, paymentsPath)
	r.Get(paymentsPath, view, f.listPayments)
	r.Get(paymentPath, view, f.showPayment)
	r.Get(straysPath, view, f.listStrays)
	r.Post(paymentPath+"/resend", manage, audit.Execute, f.resendPayment)
	r.Form(paymentPath+"/confirm", manage, audit.Update, f.confirmPayment)
	r.Form(paymentPath+"/approve", manage, audit.Update, f.approvePayment)
	r.Form(paymentPath+"/reject", manage, audit.Update, f.rejectPayment)
	r.Form(paymentPath+"/resolve", manage, audit.Update, f.resolvePayment)
	r.Form(straysPath+"/{stray}/resolve", manage, audit.Update, f.resolveStray)
	r.Form(reconcilePath, manage, audit.Execute, f.reconcileForm)
}

func moneyCell(amount string, currency payment.Currency) console.Cell {
	return console.Cell{Text: console.Plain(strings.TrimSpace(amount + " " + string(currency))), Style: "figure"}
}

func paymentFlagsCell(p paymentstore.Payment) console.Cell {
	var lt, en []string
	for _, flag := range p.Flags {
		name := paymentFlags.Cell(flag).Text
		lt, en = append(lt, name.LT), append(en, name.EN)
	}
	return console.Badge(console.Bad, console.T(strings.Join(lt, ", "), strings.Join(en, ", ")))
}

func paymentAnswerRow(a payment.Answer) []console.Cell {
	return []console.Cell{
		console.Time(a.Time), console.Text(a.Bank), console.Code(a.Stamp), paymentStates.Cell(a.Outcome),
		moneyCell(a.Amount, a.Currency), console.Code(a.Account), console.Text(a.Payer),
	}
}

func (f *Screens) listPayments(v *console.Visit) (console.Reply, error) {
	contracts := console.Field{Name: "contract", Label: paymentContract, Input: console.Select}
	for _, c := range f.PaymentConfig.Contracts {
		contracts.Choices = append(contracts.Choices, console.Choice{Value: c.PID, Label: c.Name})
	}
	return console.List[paymentstore.Payment]{
		Screen: console.Screen{Title: toPayments.Label, Tabs: paymentTabs}, Export: "payments", PDF: f.PrintTable,
		Columns: console.LinkedFirst(paymentColumns, func(p paymentstore.Payment) string { return console.At(paymentPath, p.ID) }),
		Filters: console.WithPeriod(contracts, console.Field{Name: "order", Label: paymentOrder},
			console.Field{Name: "stamp", Label: paymentStamp},
			paymentStates.Filter("state", console.WordState), console.Field{
				Name: "flagged", Label: console.T("Tik su žymomis", "Flagged only"), Input: console.Tick,
			}),
		Page: func(q console.Query) ([]paymentstore.Payment, string, error) {
			filter := paymentstore.PaymentFilter{
				Contract: q.Get("contract"), Correlation: q.Get("order"), Stamp: q.Get("stamp"),
				State: payment.State(q.Get("state")), Flagged: q.Bool("flagged"), After: q.After,
			}
			filter.From, filter.Until = console.PeriodOf(q)
			return console.KeysetPage(q, f.payments.SQL.Payments(v.Context(), filter), func(p paymentstore.Payment) string { return p.ID })
		},
	}.Show(v)
}

func (f *Screens) showPayment(v *console.Visit) (console.Reply, error) {
	p, err := f.payments.SQL.Payment(v.Context(), v.Wildcard("payment"))
	if err != nil {
		return nil, err
	}
	history, err := f.payments.SQL.PaymentHistory(v.Context(), p.ID)
	screen := console.Screen{
		Title: console.T("Mokėjimas", "Payment"), Back: toPayments,
		State: paymentStates.Cell(p.State), Actions: paymentActions(v, p), Sections: []console.Section{
			{
				ID: "summary",
				Facts: append(console.FactsOf(paymentColumns, p),
					console.FactOf("Kitas bandymas pranešti", "Next try to tell", console.Time(p.Delivery.Due))),
			},
			console.TableSection("answers", console.T("Bankų atsakymai", "The banks' answers"), paymentAnswerColumns, p.Answers, paymentAnswerRow),
			console.TableSection("history", console.WordEvents, []lang.Text{
				console.WordMoment, console.WordState, console.WordEvent, console.WordDetail,
			}, history, func(h payment.Happening) []console.Cell {
				return []console.Cell{console.Time(h.Time), paymentStates.Cell(h.State), console.Text(h.What), console.Text(h.Detail)}
			}),
		},
	}
	if len(p.Mismatches) > 0 {
		screen.Sections = slices.Insert(screen.Sections, 2,
			console.TableSection("mismatches", console.T("Neatitinkantys atsakymai", "Answers that do not match"),
				paymentAnswerColumns, p.Mismatches, paymentAnswerRow))
	}
	if err == nil && p.Proposal != nil {
		proposal, _, err := f.proposalOf(v, p)
		screen.Sections = slices.Insert(screen.Sections, 1, proposal)
		return screen, err
	}
	return screen, err
}

func (f *Screens) listStrays(v *console.Visit) (console.Reply, error) {
	strays, err := f.payments.SQL.Strays(v.Context())
	rows := console.TableSection("rows", console.T("Laukia sprendimo", "Waiting for an operator"),
		slices.Concat(paymentAnswerColumns, []lang.Text{console.WordActions}), strays,
		func(s paymentstore.Stray) []console.Cell {
			return append(paymentAnswerRow(s.Answer), console.Links(console.Link{Label: paymentResolve, Path: straysPath + "/" + s.ID + "/resolve"}))
		})
	return console.Screen{Title: toStrays.Label, Tabs: paymentTabs, Sections: []console.Section{rows}}, err
}
