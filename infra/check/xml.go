package check

import (
	"crypto"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/beevik/etree"

	paymentconfig "github.com/vartai-gateway/vartai/shared/payment/config"
	"github.com/vartai-gateway/vartai/shared/payment/paymentbroker"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/signing"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmlsig"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/citadele"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
)

// rootOf reads only the first tag, since some documents may be far larger than a signed message.
func rootOf(raw []byte) string {
	root, err := xmldoc.Find(raw, xmldoc.Options{SkipInstructions: true}, func(*etree.Element) bool { return true })
	if err != nil {
		return ""
	}
	return root.Tag
}

// xml checks a message, in its envelope or bare.
func (r *Report) xml(raw []byte, t trust) {
	r.Kind = "XML message"
	if limit := t.config.Limits.Body; config.Size(len(raw)) > limit {
		r.fault(fmt.Errorf("the message is past the limit of %v", limit))
		return
	}
	el, err := xmldoc.Parse(raw, xmldoc.Options{MaxDepth: t.config.Limits.XMLDepth, MaxNodes: xmldoc.MessageNodes})
	if err == nil && el.Tag == "Envelope" {
		el, err = soap.Message(el)
	}
	if err != nil {
		r.fault(err)
		return
	}
	switch r.Kind = el.Tag; el.Tag {
	case "authenticationRequest":
		r.authenticationRequest(el, t)
	case "authenticationDataRequest":
		m, err := viisp.ReadDataRequest(el)
		r.fault(err)
		service, _ := t.config.Service(m.PID)
		fromPartner(r, el, service, t)
	case "authenticationResponse":
		_, err = viisp.ReadAuthenticationResponse(el)
		r.fault(err)
		r.fromPlatform(el, t)
	case "authenticationDataResponse":
		_, err = viisp.ReadDataResponse(el)
		r.fault(err)
		r.fromPlatform(el, t)
	case "paymentRequest":
		r.paymentRequest(el, t)
	case "paymentSuccess", "paymentCanceled":
		r.paymentResult(el, t)
	case "paymentStatusRequest":
		m, err := paymentbroker.ReadStatusRequest(el)
		r.fault(err)
		contract, _ := t.config.Contract(m.PID)
		fromPartner(r, el, contract, t)
	case "paymentStatusResponse":
		_, err = paymentbroker.ReadStatusResponse(el)
		r.fault(err)
		r.fromPlatform(el, t)
	case "callbackResponse":
		r.callbackResponse(el)
	case "echo", "echoResponse":
		_, err = viisp.ReadEcho(el)
		r.fault(err)
	case "FIDAVISTA":
		r.citadele(el, t)
	case "Fault":
		f, err := soap.ReadFault(el)
		r.fault(err)
		r.Notes = append(r.Notes, fmt.Sprintf("it says %q", f.Text))
	default:
		r.Kind = "XML message"
		r.fault(fmt.Errorf("%s in the namespace %q is not a message that Vartai knows", el.Tag, el.NamespaceURI()))
	}
}

func (r *Report) authenticationRequest(el *etree.Element, t trust) {
	m, err := viisp.ReadAuthenticationRequest(el)
	r.fault(err)
	r.fault(m.CheckCustomData(t.config.Limits.CustomData))
	policy := signin.Policy{PostbackURL: "not known without a config"}
	service, known := t.config.Service(m.PID)
	if fromPartner(r, el, service, t); known {
		policy = service.Policy()
		if !slices.ContainsFunc(policy.Means, func(means signin.Means) bool { return policy.Accepts(m.Request, means, signin.High) == nil }) {
			r.Warnings = append(r.Warnings, "nobody can sign in: the service's targets and providers hold none of those that the request names")
		}
	}
	_, err = policy.Postback(m.PostbackURL)
	r.fault(err)
}

// citadele checks a bank's reply, but not its age or which request it answers.
func (r *Report) citadele(el *etree.Element, t trust) {
	r.Kind = "Citadele reply"
	reply, err := citadele.ReadReply(el)
	r.fault(err)
	if bank := t.bank(signinconfig.Citadele, reply.From); bank != nil {
		t.certificates = append(t.certificates, bank.Certificates...)
	} else if t.hasConfig && len(t.certificates) == 0 {
		r.fault(errors.New("its From is not the code of any Citadele bank in the config"))
	}
	r.signature(el, t, false)
	if err != nil {
		return
	}
	if reply.Code != citadele.Success {
		r.Notes = append(r.Notes, fmt.Sprintf("it signs nobody in: its Code is %s", reply.Code))
	} else if _, err := signin.ParsePersonalCode(reply.PersonCode); err != nil {
		r.Warnings = append(r.Warnings, "it would sign nobody in, as PersonCode is not Lithuanian: "+err.Error())
	}
}

// partner is an entry of the config that signs requests.
type partner interface {
	*signinconfig.Service | *paymentconfig.Contract
	Signing() config.Signing
}

// fromPartner checks a request's signature. sender is nil if the config lacks the request's pid.
func fromPartner[P partner](r *Report, el *etree.Element, sender P, t trust) {
	var terms config.Signing
	if sender != nil {
		terms = sender.Signing()
	} else if t.hasConfig {
		r.fault(signing.ErrUnknownPID)
	}
	if len(t.certificates) == 0 {
		t.certificates = terms.Certificates
	}
	r.signature(el, t, terms.RefuseSHA1)
}

func (r *Report) fromPlatform(el *etree.Element, t trust) {
	for _, key := range t.config.Keys.Signing {
		t.certificates = append(t.certificates, key.Certificate)
	}
	r.signature(el, t, false)
}

func (r *Report) signature(el *etree.Element, t trust, refuseSHA1 bool) {
	if len(t.certificates) == 0 {
		r.fault(xmlsig.ExplainWithoutKey(el))
		r.Notes = append(r.Notes, "who signed it was not checked: give --cert or --config")
		return
	}
	verified, err := xmlsig.Explain(el, xmlsig.Policy{Keys: t.certificates.Keys(), RefuseSHA1: refuseSHA1})
	if failure, ok := errors.AsType[*xmlsig.Error](err); ok && failure.Step == xmlsig.Key {
		// The digest is checked after the key, and may be wrong as well.
		err = errors.Join(err, xmlsig.ExplainWithoutKey(el))
	}
	if r.fault(err); err != nil {
		return
	}
	signer := t.certificates[verified.Key]
	r.Notes = append(r.Notes, fmt.Sprintf("signed with RSA and %v by key %s", verified.Hash, keys.Fingerprint(signer.Key)))
	if verified.Hash == crypto.SHA1 {
		r.Warnings = append(r.Warnings, "SHA-1 is being retired: move to SHA-256")
	}
	if signer.Expired(t.now) {
		r.Warnings = append(r.Warnings,
			"the certificate expired on "+signer.Certificate.NotAfter.Format(time.DateOnly)+"; it is pinned, so it still works")
	}
}
