package ltidservice

import (
	_ "embed"
	"encoding/base64"
	"slices"
	"strconv"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/authority"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin/provider/ltid"
)

type ltidDeviceView struct {
	Prompts []ltidPrompt
	People  []sandbox.Person
}

type ltidPrompt struct {
	Session         ltid.Session
	Signer, Display string
	Items           int
}

//go:embed ltid_device.html
var ltidDeviceHTML string

var ltidDevicePage = web.NewPage[ltidDeviceView](ltidDeviceHTML)

// showDevice is everyone's device at once, with the newest request first.
func (s *ltidService) showDevice(v *web.Visit) error {
	view := ltidDeviceView{People: sandbox.People}
	s.mu.Lock()
	for _, session := range slices.Backward(s.sessions) {
		if session.waiting(s.now()) {
			view.Prompts = append(view.Prompts, ltidPrompt{
				session.number, s.enrolled[session.Person].subject.CommonName, session.Display, len(session.Data),
			})
		}
	}
	s.mu.Unlock()
	return ltidDevicePage.Show(v, view)
}

func (s *ltidService) answerOnDevice(v *web.Visit) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	number, _ := strconv.Atoi(v.Field("session")) // no session has the number 0
	session := s.session(ltid.Session(number))
	switch {
	case session == nil || !session.waiting(s.now()):
		return fault.BadRequest.Saying("that request is no longer waiting")
	case v.Field("decision") != "confirm":
		session.outcome.Status = ltid.Cancelled
	default:
		if err := s.confirm(session, v.Field("answer")); err != nil {
			return err
		}
	}
	return v.Redirect(ltidDevicePath)
}

// confirm signs, and goes wrong in the way that answer names.
func (s *ltidService) confirm(session *ltidSession, answer string) error {
	task, signer, issuer, state := session.Task, s.enrolled[session.Person], s.issuer, authority.CertificateValid
	switch answer {
	case "", "no-certificate":
	case "error":
		session.outcome.Status = ltid.Failed
		return nil
	case "other-data":
		task.Data = slices.Clone(task.Data)
		task.Data[len(task.Data)-1] = make([]byte, len(task.Data[0]))
	case "other-person":
		i := slices.IndexFunc(sandbox.People, func(p sandbox.Person) bool { return p.PersonalCode != task.PersonCode })
		signer = s.enrolled[ltid.Person{PersonCode: sandbox.People[i].PersonalCode}]
	case "expired":
		state = authority.CertificateExpired
	case "revoked":
		state = authority.CertificateRevoked
	case "untrusted":
		issuer = s.stranger
	case "wrong-mac":
		session.spoilMAC = func(mac []byte) []byte { slices.Reverse(mac); return mac }
	case "no-mac":
		session.spoilMAC = func([]byte) []byte { return nil }
	default:
		return fault.BadRequest.Saying("the device has no such answer")
	}
	signatures, err := signer.sign(task)
	if err != nil {
		return err
	}
	certificate, err := issuer.Issue(signer.subject, signer.key.Public(), state)
	if err != nil {
		return err
	}
	session.outcome = ltid.Reply{Status: ltid.Signed, Signatures: signatures}
	if answer != "no-certificate" {
		session.outcome.Certificate = base64.StdEncoding.EncodeToString(certificate.Raw)
	}
	return nil
}
