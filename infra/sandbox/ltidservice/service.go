package ltidservice

import (
	"crypto"
	"crypto/rsa"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/authority"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
	"github.com/vartai-gateway/vartai/shared/signin/provider/ltid"
)

// ltidMaxSessions are remembered. Older ones are dropped.
const ltidMaxSessions = 1000

// ltidService is LT ID's nine methods, whichever way they were called.
type ltidService struct {
	key              crypto.Signer
	issuer, stranger *authority.Authority
	enrolled         map[ltid.Person]ltidSigner
	now              func() time.Time

	mu       sync.Mutex
	licenses map[string]*rsa.PublicKey // nil until Init
	sessions []*ltidSession
	last     ltid.Session
}

type ltidSession struct {
	ltid.Task
	number  ltid.Session
	license string
	until   time.Time
	// outcome is what StatusLTID answers.
	outcome  ltid.Reply
	spoilMAC func([]byte) []byte
}

func (s *ltidSession) waiting(now time.Time) bool {
	return s.outcome.Status == ltid.Waiting && now.Before(s.until)
}

func newLTIDService(mux *sandbox.Server) (*ltidService, error) {
	entry := mux.LTID
	key, errKey := entry.Service.Signer()
	licensee, errLicensee := entry.Licensee.Signer()
	issuer, errIssuer := authority.Add(mux, "ltid-ocsp", entry.Issuer)
	stranger, errStranger := authority.Add(mux, "ltid-ocsp", entry.Stranger)
	if err := errors.Join(errKey, errLicensee, errIssuer, errStranger); err != nil {
		return nil, err
	}
	enrolled, err := ltidEnrol(entry.SealCompany, key)
	return &ltidService{
		key: key, issuer: issuer, stranger: stranger, enrolled: enrolled, now: mux.Now,
		licenses: map[string]*rsa.PublicKey{entry.License: licensee.Public().(*rsa.PublicKey), entry.NewLicense: nil},
	}, err
}

// reply signs a success, and leaves a refusal unsigned, as the real service does.
func (s *ltidService) reply(r ltid.Request) ltid.Reply {
	s.mu.Lock()
	defer s.mu.Unlock()
	reply, err := s.perform(r)
	if err == nil {
		reply.MAC, err = reply.Text(r.Method).Sign(s.key)
	}
	if err != nil {
		code, known := errors.AsType[ltid.Code](err)
		if !known {
			code = ltid.InternalError
		}
		return ltid.Reply{Code: code, Message: err.Error()}
	}
	if session := s.session(r.Session); r.Method == ltid.GetStatus && session.spoilMAC != nil {
		reply.MAC = session.spoilMAC(reply.MAC)
	}
	return reply
}

func (s *ltidService) perform(r ltid.Request) (ltid.Reply, error) {
	key, licensed := s.licenses[r.License]
	switch {
	case !licensed:
		return ltid.Reply{}, ltid.LicenseNotFound
	case r.Method == ltid.Init && key != nil:
		return ltid.Reply{}, ltid.LicenseAlreadyInitialized
	case r.Method == ltid.Init:
		return s.exchangeKeys(r)
	case key == nil:
		return ltid.Reply{}, ltid.LicenseKeysNotFound
	case r.Text().Verify(r.MAC, key) != nil:
		return ltid.Reply{}, ltid.LicenseMACFailed
	}
	switch r.Method {
	case ltid.GetLicenseDates:
		from := time.Date(s.now().Year(), time.January, 1, 0, 0, 0, 0, vilnius.Zone())
		return ltid.Reply{From: from, Till: from.AddDate(5, 0, 0)}, nil
	case ltid.Login, ltid.Sign:
		return s.open(r)
	case ltid.GetStatus:
		return s.status(r)
	case ltid.Cancel, ltid.CancelPerson:
		s.cancel(r)
		return ltid.Reply{}, nil
	case ltid.GetCertificates:
		return s.certificate(r.Person)
	default:
		return ltid.Reply{Message: "SYSTEMOK"}, nil
	}
}

func (s *ltidService) exchangeKeys(r ltid.Request) (ltid.Reply, error) {
	theirs, err := ltid.ParseKey(r.PublicKey)
	if err != nil {
		return ltid.Reply{}, fmt.Errorf("%w: %w", ltid.InappropriateData, err)
	}
	if r.Text().Verify(r.MAC, theirs) != nil {
		return ltid.Reply{}, ltid.LicenseMACFailed
	}
	s.licenses[r.License] = theirs
	ours, err := ltid.SPKIPEM.Write(s.key.Public().(*rsa.PublicKey))
	return ltid.Reply{PublicKey: ours}, err
}

func (s *ltidService) open(r ltid.Request) (ltid.Reply, error) {
	signer, enrolled := s.enrolled[r.Person]
	switch {
	case r.PersonCode == "" || len(r.Data) == 0 || r.Seconds <= 0:
		return ltid.Reply{}, ltid.MissingParam
	case !slices.Contains(ltid.HashTypes, r.Hash):
		return ltid.Reply{}, ltid.Unsupported
	case !enrolled:
		return ltid.Reply{}, ltid.CertificateNotFound
	}
	// A trial signature refuses a digest of the wrong length before the person is troubled.
	if _, err := signer.sign(r.Task); err != nil {
		return ltid.Reply{}, fmt.Errorf("%w: %w", ltid.InappropriateData, err)
	}
	s.last++
	s.sessions = append(s.sessions[max(0, len(s.sessions)+1-ltidMaxSessions):], &ltidSession{
		Task: r.Task, number: s.last, license: r.License,
		until: s.now().Add(time.Duration(r.Seconds) * time.Second), outcome: ltid.Reply{Status: ltid.Waiting},
	})
	return ltid.Reply{Session: s.last}, nil
}

func (s *ltidService) session(number ltid.Session) *ltidSession {
	for _, session := range s.sessions {
		if session.number == number {
			return session
		}
	}
	return nil
}

func (s *ltidService) status(r ltid.Request) (ltid.Reply, error) {
	session := s.session(r.Session)
	switch {
	case session == nil || session.license != r.License:
		return ltid.Reply{}, ltid.WrongParam
	case session.outcome.Status == ltid.Waiting && !session.waiting(s.now()):
		return ltid.Reply{Status: ltid.TimedOut}, nil
	}
	return session.outcome, nil
}

func (s *ltidService) cancel(r ltid.Request) {
	for _, session := range s.sessions {
		named := session.number == r.Session || session.Person == r.Person
		if named && session.license == r.License && session.waiting(s.now()) {
			session.outcome.Status = ltid.Cancelled
		}
	}
}

func (s *ltidService) certificate(of ltid.Person) (ltid.Reply, error) {
	signer, enrolled := s.enrolled[of]
	if !enrolled {
		return ltid.Reply{}, ltid.CertificateNotFound
	}
	certificate, err := s.issuer.Issue(signer.subject, signer.key.Public(), authority.CertificateValid)
	if err != nil {
		return ltid.Reply{}, err
	}
	return ltid.Reply{Certificate: base64.StdEncoding.EncodeToString(certificate.Raw)}, nil
}
