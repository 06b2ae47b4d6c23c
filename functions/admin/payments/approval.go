package payments

import (
	"github.com/vartai-gateway/vartai/shared/payment"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

var (
	paymentApprove = console.T("Patvirtinti, kad apmokėta", "Approve as paid")
	paymentReject  = console.T("Atmesti pasiūlymą", "Reject the proposal")
	awaitsApproval = console.T("Laukiama kito administratoriaus patvirtinimo.", "Waiting for another administrator's approval.")
)

// proposer is empty if one administrator's word is enough to mark a payment as paid.
func (f *Screens) proposer(v *console.Visit) string {
	if !f.AdminConfig.SecondApproval {
		return ""
	}
	return v.Admin.ID
}

// proposalOf returns the payment's proposal as a page shows it, and its author as they are now.
func (f *Screens) proposalOf(v *console.Visit, p paymentstore.Payment) (console.Section, staff.Administrator, error) {
	if p.Proposal == nil {
		return console.Section{}, staff.Administrator{}, fault.ChangedMeanwhile.Saying("this payment has no proposal")
	}
	author, err := f.StaffStore.Administrator(v.Context(), p.Proposal.By)
	return console.Section{
		ID: "proposal", Title: console.T("Siūloma pažymėti kaip apmokėtą", "Proposed as paid"), Text: awaitsApproval, Facts: []console.Fact{
			console.FactOf("Pasiūlė", "Proposed by", console.Text(author.Name())),
			{Label: paymentStamp, Value: console.Code(p.Proposal.Stamp)},
			console.FactOf("Pagrindas", "Grounds", console.Text(p.Proposal.Reason)),
		},
	}, author, err
}

// proposalForm asks for a note, and then answers the proposal that the page showed.
func (f *Screens) proposalForm(
	v *console.Visit, title lang.Text, answer func(p *payment.Payment, seen payment.Proposal, author staff.Administrator, note string) error,
) (console.Form, error) {
	stored, err := f.payments.SQL.Payment(v.Context(), v.Wildcard("payment"))
	if err != nil {
		return console.Form{}, err
	}
	proposal, author, err := f.proposalOf(v, stored)
	form := f.paymentForm(v, stored, title, func(p *payment.Payment, in console.Values) error {
		return answer(p, *stored.Proposal, author, in.Get("note"))
	})
	form.Sections = append(form.Sections, proposal)
	return form, err
}

func (f *Screens) approvePayment(v *console.Visit) (console.Form, error) {
	form, err := f.proposalForm(v, paymentApprove,
		func(p *payment.Payment, seen payment.Proposal, author staff.Administrator, _ string) error {
			if !author.May(staff.IntPaymentManage) { // it would rest on one person after all
				return staff.ErrRightLacking.Saying("whoever proposed it no longer has the right: reject it, and propose it anew")
			}
			return p.Approve(seen, v.Admin.ID, f.App.Now())
		})
	form.Danger = true
	return form, err
}

func (f *Screens) rejectPayment(v *console.Visit) (console.Form, error) {
	return f.proposalForm(v, paymentReject, func(p *payment.Payment, seen payment.Proposal, _ staff.Administrator, note string) error {
		return p.Reject(seen, note, f.App.Now())
	})
}
