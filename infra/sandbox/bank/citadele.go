package bank

import (
	"crypto/x509"
	"errors"
	"strings"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/citadele"
)

const citadelePath = sandbox.StartPath + "citadele/login"

// citadeleBank speaks Citadele's signed XML.
type citadeleBank struct {
	loginForm
	sandbox.ContractEntry
	certificate *x509.Certificate
}

func (b citadeleBank) serve(v *web.Visit) error {
	request, err := b.verify(v.Field(citadele.Field))
	if err != nil {
		return fault.BadRequest.Saying(err.Error())
	}
	if v.Field("person") == "" {
		return b.ask(v, request.Language == "EN", loginView{Citadele: true})
	}

	p, other, at, err := b.chosen(v)
	if err != nil {
		return err
	}
	reply := citadele.Reply{
		Header: citadele.Header{Timestamp: citadele.TimestampOf(at), From: b.Code, UID: request.UID, Language: request.Language},
		Code:   citadele.Success, PersonCode: p.PersonalCode, Person: p.FirstName + " " + p.LastName,
	}
	switch v.Field("answer") {
	case "company":
		reply.Extra = []signin.Parameter{{Name: "CompanyCode", Value: sandbox.Company.Code}, {Name: "CompanyName", Value: sandbox.Company.Name}}
	case "cancelled":
		reply.Code = citadele.Cancelled
	case "failed":
		reply.Code = citadele.Failed
	case "misdirected":
		reply.UID = uuid.NewString()
	}
	form, err := reply.Sign(citadele.Signer{Key: b.key, Certificate: b.certificate})
	if err != nil {
		return err
	}
	if v.Field("answer") == "tampered" {
		form.Set(citadele.Field, strings.Replace(form.Get(citadele.Field), p.PersonalCode, other.PersonalCode, 1))
	}
	return b.answer(v, request.ReturnURL, form)
}

func (b citadeleBank) verify(document string) (citadele.Request, error) {
	root, err := xmldoc.Parse([]byte(document), xmldoc.Options{})
	if err != nil {
		return citadele.Request{}, err
	}
	request, err := citadele.VerifyRequest(root, b.clientKeys)
	if err == nil && request.From != b.ClientID {
		err = errors.New("the bank has no contract with that From")
	}
	return request, err
}
