package banks

import (
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/provider"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/citadele"
)

// citadeleConnector signs people in with Citadele's signed XML. A reply names no recipient, so
// the request's UID is what makes it ours.
type citadeleConnector struct {
	bankConnector
	signer   citadele.Signer
	xmlDepth int
}

func citadeleUID(attempt provider.Attempt) string {
	return uuid.NewSHA1(uuid.Nil, attempt.Secret("citadele request")).String()
}

func (c citadeleConnector) Begin(v *web.Visit, attempt provider.Attempt) error {
	request, err := citadele.Request{
		Header: citadele.Header{
			Timestamp: citadele.TimestampOf(c.now()), From: c.bank.ClientID,
			UID: citadeleUID(attempt), Language: strings.ToUpper(string(v.Language)),
		},
		ReturnURL: v.URL + attempt.Path(),
	}.Sign(c.signer)
	if err != nil {
		return fmt.Errorf("bank %s: %w", c.bank.ID, err)
	}
	return c.send(v, request)
}

func (c citadeleConnector) Finish(v *web.Visit, attempt provider.Attempt) (*provider.Proof, error) {
	form, err := c.received(v)
	if err != nil {
		return nil, err
	}
	reply, err := c.verify(form)
	if err != nil {
		return nil, err
	}
	if reply.UID != citadeleUID(attempt) {
		return nil, c.refuse(signin.ErrAnswerStale, errOtherRequest)
	}
	if err := c.checkAge(reply.Timestamp.Instants()); err != nil {
		return nil, err
	}
	switch reply.Code {
	case citadele.Success:
		return c.proof(reply)
	case citadele.Cancelled:
		return nil, signin.ErrNotConfirmed
	default:
		// Its Message is free text, which could name the person.
		return nil, signin.ErrProviderDown.Because(fmt.Errorf("bank %s answered with code %s", c.bank.ID, reply.Code))
	}
}

func (c citadeleConnector) verify(form url.Values) (citadele.Reply, error) {
	root, err := xmldoc.Parse([]byte(form.Get(citadele.Field)), xmldoc.Options{
		MaxDepth: c.xmlDepth, MaxNodes: xmldoc.MessageNodes, Charset: c.bank.Charset.String(),
	})
	if err != nil || len(form[citadele.Field]) > 1 {
		// The parser's own error may quote the text.
		return citadele.Reply{}, c.refuse(signin.ErrAnswerMalformed, errors.New(citadele.Field+" is missing, repeated or not acceptable XML"))
	}
	reply, err := citadele.Bank{Code: c.bank.Code, Keys: c.bank.Certificates.Keys(), Extra: c.bank.Company.Names()}.Verify(root)
	if _, forged := errors.AsType[*xmlsig.Error](err); forged {
		return reply, c.refuse(signin.ErrAnswerForged, err)
	} else if err != nil {
		return reply, c.refuse(signin.ErrAnswerMalformed, err)
	}
	return reply, nil
}

func (c citadeleConnector) proof(reply citadele.Reply) (*provider.Proof, error) {
	code, err := signin.ParsePersonalCode(reply.PersonCode)
	if err != nil {
		return nil, c.refuse(signin.ErrAnswerMalformed, fmt.Errorf("PersonCode: %w", err))
	}
	person, err := c.resident(code, reply.Person)
	if err != nil {
		return nil, err
	}
	proof := &provider.Proof{Identity: c.identity(person, reply.Parameters())}
	if proof.Company, err = c.company(reply.Extra); err != nil {
		return nil, err
	}
	return proof, nil
}
