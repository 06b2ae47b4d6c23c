package evidence_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/dataservice"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/edm/edmtest"
	"github.com/vartai-gateway/vartai/shared/evidence/provide"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/signin"
)

var (
	noon     = time.Date(2026, 5, 4, 12, 0, 0, 0, time.UTC)
	ula      = name("Ūla/Bandymaitė")
	ulasCode = code("4920229992")
	// A namesake has Ūla's name and birth date.
	namesakesCode = code("4920229993")
	terms         = evidence.Terms{
		Operator: edmtest.Ministry(edm.Intermediary), LinkBase: "https://vartai.example/preview/",
		Answer: 5 * time.Minute, Link: 15 * time.Minute, Preview: 40 * time.Minute, Size: 100,
	}
	header = ebms.Header{MessageID: "1@abroad", From: ebms.Party{ID: "AP_EE_01"}, Sender: ebms.Party{ID: "university"}}
)

func code(digits string) string { return digits + string(signin.CheckDigit(digits)) }

// setting is a request that may skip the preview, and the offer that lets it.
type setting struct {
	request edm.Request
	offer   catalogue.Offer
}

func newSetting() setting {
	s := setting{request: edmtest.Request()}
	s.request.PreviewLocation, s.request.PreviewPossible, s.request.Distribution = "", false, edm.Distribution{Format: "application/pdf"}
	s.request.Subject.Natural.EIDAS, s.request.Representative = "LT/EE/"+ulasCode, edm.Party{}
	s.offer = catalogue.Offer{
		Institution: catalogue.Institution{Code: s.request.Provider.ID.Value, Name: lang.Text{EN: "Register"}},
		Type: catalogue.EvidenceType{
			Classification: s.request.Type.Classification, Title: lang.Text{EN: "Birth"}, State: catalogue.Enabled, MinAssurance: signin.Substantial, SkipPreview: true,
			Distributions: []catalogue.Distribution{{Format: "application/pdf", Language: "en"}, {Format: "application/pdf", Language: "lt"}},
		},
	}
	return s
}

func (s setting) start() *provide.Provision {
	return provide.Start("id", terms, provide.NewAsk(header, s.request, noon), s.request, nil, []catalogue.Offer{s.offer}, noon)
}

func record(id, personalCode string) provide.Record {
	return provide.Record{Source: evidence.File{Key: "source " + id}, Record: dataservice.Record{
		ID: id, Title: lang.Text{EN: id}, Subject: dataservice.Subject{PersonalCode: personalCode, FirstName: ula.Given, LastName: ula.Family, Birthday: ula.Born},
	}}
}

// work does the functions' tasks until the provision needs something else.
func work(p *provide.Provision, now time.Time, records ...provide.Record) {
	for p.State == provide.Fetching {
		p.Found(p.Work, ula, records, now)
	}
	if p.State == provide.Transforming {
		documents := map[string]evidence.File{}
		for _, r := range p.Records {
			documents[r.ID] = evidence.File{Key: "document " + r.ID, Size: 40}
		}
		p.Made(p.Work, documents, now)
	}
}

func resume(p *provide.Provision, s setting, now time.Time) error {
	s.request.ID = "urn:uuid:00000000-0000-0000-0000-000000000002"
	return p.Resume(provide.NewAsk(header, s.request, now), s.request, now)
}

// said lists what has been sent, and holds every message to the rules.
func said(t require.TestingT, p *provide.Provision) string {
	var all []string
	for _, out := range p.Send {
		message, findings := edm.Read(xmldoc.Write(out.Body.Element()))
		require.Zero(t, findings)
		switch m := message.(type) {
		case edm.Failure:
			all = append(all, strings.TrimPrefix(string(m.Exceptions[0].Code), "EDM:ERR:"))
		case edm.Response:
			require.Len(t, out.Documents, len(m.Evidence))
			if all = append(all, fmt.Sprint(len(m.Evidence), " documents")); !m.Available.IsZero() {
				all[len(all)-1] = "unavailable"
			}
		}
	}
	return strings.Join(all, ", ")
}

func signedIn(personalCode, givenName string, level signin.Assurance) provide.Proof {
	return provide.Proof{SignedIn: &signin.Identity{Assurance: level, Person: signin.Facts{
		signin.LTPersonalCode: personalCode, signin.FirstName: givenName, signin.LastName: ula.Family, signin.Birthday: ula.Born,
	}}}
}

func TestTheFirstAnswer(t *testing.T) {
	one := []provide.Record{record("a", ulasCode)}
	for title, row := range map[string]struct {
		change  func(*setting)
		records []provide.Record
		want    string
	}{
		"all conditions hold":      {func(*setting) {}, one, "1 documents"},
		"no code is needed":        {func(s *setting) { s.request.Subject.Natural.EIDAS, s.offer.Type.ByName = "", true }, one, "1 documents"},
		"a list of one":            {func(s *setting) { s.offer.Type.Preselection = &catalogue.Preselection{By: catalogue.ByList} }, one, "1 documents"},
		"the requester wants one":  {func(s *setting) { s.request.PreviewPossible = true }, one, "0002"},
		"the provider wants one":   {func(s *setting) { s.offer.Type.SkipPreview = false }, one, "0002"},
		"the code is missing":      {func(s *setting) { s.request.Subject.Natural.EIDAS = "" }, one, "0002"},
		"a foreign identifier":     {func(s *setting) { s.request.Subject.Natural.EIDAS = "LV/EE/" + ulasCode }, one, "0002"},
		"two documents":            {func(*setting) {}, append(one, record("b", ulasCode)), "0002"},
		"assurance is too low":     {func(s *setting) { s.request.Subject.Natural.Assurance = "Low" }, one, "0002"},
		"too low, and none exists": {func(s *setting) { s.request.Subject.Natural.Assurance = "Low" }, nil, "0002"},
		"everyone must sign in":    {func(s *setting) { s.offer.Type.SignIn = true }, one, "0002"},
		"a parameter is needed":    {func(s *setting) { s.offer.Type.Preselection = &catalogue.Preselection{By: catalogue.ByParameter} }, one, "0002"},
		"someone acts for her":     {func(s *setting) { s.request.Representative = edmtest.Request().Representative }, one, "0002"},
		"nothing found":            {func(*setting) {}, nil, "0 documents"},
		"a namesake's record":      {func(*setting) {}, []provide.Record{record("a", namesakesCode)}, "0 documents"},
		"the code is another's":    {func(s *setting) { s.request.Subject.Natural.GivenName = "Ona" }, one, "0 documents"},
		"by name, one name of two": {func(s *setting) {
			s.request.Subject.Natural.EIDAS, s.offer.Type.ByName, s.request.Subject.Natural.GivenName = "", true, "Ūla Ona"
		}, one, "0 documents"},
		"disabled":                  {func(s *setting) { s.offer.Type.State = catalogue.Disabled }, one, "0004"},
		"another provider's":        {func(s *setting) { s.offer.Institution.Code = "100000000" }, one, "0004"},
		"another format":            {func(s *setting) { s.request.Distribution.Format = "image/png" }, one, "0007"},
		"about a company":           {func(s *setting) { s.offer.Type.AboutCompany = true }, one, "0007"},
		"an unknown data model":     {func(s *setting) { s.request.Distribution.ConformsTo = "https://sr.oots.tech.ec.europa.eu/x" }, one, "0006"},
		"the service is off":        {func(s *setting) { s.offer.DataService.Outage = &catalogue.Outage{} }, one, "0008"},
		"off until tomorrow":        {func(s *setting) { s.offer.DataService.Outage = &catalogue.Outage{Until: noon.AddDate(0, 0, 1)} }, one, "unavailable"},
		"off from tomorrow":         {func(s *setting) { s.offer.DataService.Outage = &catalogue.Outage{From: noon.AddDate(0, 0, 1)} }, one, "1 documents"},
		"the outage has just ended": {func(s *setting) { s.offer.DataService.Outage = &catalogue.Outage{Until: noon} }, one, "1 documents"},
	} {
		t.Run(title, func(t *testing.T) {
			s := newSetting()
			row.change(&s)
			p := s.start()
			work(p, noon, row.records...)
			require.Equal(t, row.want, said(t, p))
		})
	}
}

func TestTheLanguageIsTheOneAskedForOrEnglish(t *testing.T) {
	for asked, want := range map[string]lang.Language{"LT": "lt", "EN": "en", "FI": "en", "": "en"} {
		s := newSetting()
		s.request.Language = asked
		require.Equal(t, want, s.start().Form.Language, asked)
	}
}

func TestWhoIsAdmitted(t *testing.T) {
	withoutCode := func(s *setting) { s.request.Subject.Natural.EIDAS = "" }
	mustSignIn := func(s *setting) { s.offer.Type.SignIn = true }
	for title, row := range map[string]struct {
		change func(*setting)
		proof  provide.Proof
		want   error
	}{
		"the link, where that is enough": {func(*setting) {}, provide.Proof{}, nil},
		"the link, without the code":     {withoutCode, provide.Proof{}, evidence.ErrCodeNeeded},
		"her code":                       {withoutCode, provide.Proof{Typed: ulasCode, Resident: ula}, nil},
		"another's code":                 {withoutCode, provide.Proof{Typed: namesakesCode, Resident: name("Ona/Bandymaitė")}, evidence.ErrSomeoneElse},
		"nobody's code":                  {withoutCode, provide.Proof{Typed: namesakesCode}, evidence.ErrSomeoneElse},
		"a session instead of the code":  {withoutCode, signedIn(ulasCode, "ULA", signin.High), nil},
		"eIDAS brings no code":           {withoutCode, signedIn("", "Ula", signin.High), evidence.ErrCodeNeeded},
		"the link, without signing in":   {mustSignIn, provide.Proof{}, evidence.ErrSignInNeeded},
		"the code, without signing in":   {mustSignIn, provide.Proof{Typed: ulasCode, Resident: ula}, evidence.ErrSignInNeeded},
		"she signs in":                   {mustSignIn, signedIn(ulasCode, "Ūla", signin.Substantial), nil},
		"too weakly":                     {mustSignIn, signedIn(ulasCode, "Ūla", signin.Low), evidence.ErrSomeoneElse},
		"the link, for a doubtful agent": {func(s *setting) {
			s.request.Representative = edmtest.Request().Representative
			s.request.Representative.Natural.Assurance = "Low"
		}, provide.Proof{}, evidence.ErrSignInNeeded},
		"her sister":            {mustSignIn, signedIn(namesakesCode, "Ona", signin.High), evidence.ErrSomeoneElse},
		"her namesake":          {mustSignIn, signedIn(namesakesCode, "Ūla", signin.High), evidence.ErrSomeoneElse},
		"her namesake by eIDAS": {mustSignIn, signedIn("", "Ūla", signin.High), evidence.ErrSomeoneElse},
		"that namesake, typing her code": {func(s *setting) { mustSignIn(s); withoutCode(s) },
			provide.Proof{SignedIn: signedIn("", "Ūla", signin.High).SignedIn, Typed: ulasCode, Resident: ula}, evidence.ErrCodeUnproven},
		"by eIDAS, with another full name": {mustSignIn, signedIn("", "Ūla Ona", signin.High), evidence.ErrSomeoneElse},
	} {
		t.Run(title, func(t *testing.T) {
			s := newSetting()
			s.request.PreviewPossible = true
			row.change(&s)
			p := s.start()
			work(p, noon, record("a", ulasCode))
			require.ErrorIs(t, p.Admit("browser", row.proof, noon), row.want)
			work(p, noon, record("a", ulasCode))
			_, err := p.View("browser", "a", noon)
			require.Equal(t, row.want == nil, err == nil)
		})
	}
}

func TestNamesakesMustGiveTheirCodeAndSeeOnlyTheirOwn(t *testing.T) {
	s, both := newSetting(), []provide.Record{record("hers", ulasCode), record("not hers", namesakesCode), record("a foreigner's", "")}
	s.request.Subject.Natural.EIDAS, s.offer.Type.ByName = "", true
	p := s.start()
	work(p, noon, both...)
	require.Equal(t, "0002", said(t, p))
	require.ErrorIs(t, p.Admit("first", provide.Proof{}, noon), evidence.ErrCodeNeeded)
	require.NoError(t, p.Admit("first", provide.Proof{Typed: ulasCode, Resident: ula}, noon))
	work(p, noon, both...)
	require.Len(t, p.Records, 1)
	require.Equal(t, "hers", p.Records[0].ID)

	require.ErrorIs(t, p.Admit("second", provide.Proof{}, noon), evidence.ErrCodeNeeded)
	require.ErrorIs(t, p.Admit("second", provide.Proof{Typed: namesakesCode, Resident: ula}, noon), evidence.ErrSomeoneElse)
	require.ErrorIs(t, p.Admit("second", signedIn(namesakesCode, "Ūla", signin.High), noon), evidence.ErrSomeoneElse)
}

func TestNamesakesAbroadAreToldApartToo(t *testing.T) {
	s, one, other := newSetting(), record("a", ""), record("b", "")
	s.request.Subject.Natural.EIDAS, s.offer.Type.ByName, one.Subject.EIDASCode, other.Subject.EIDASCode = "", true, "LV/LT/000001", "LV/LT/000002"
	p := s.start()
	work(p, noon, one, other)
	require.ErrorIs(t, p.Admit("browser", provide.Proof{}, noon), evidence.ErrCodeNeeded)
}

func TestTheSecondRequestMustRepeatTheFirst(t *testing.T) {
	for title, change := range map[string]func(*ebms.Header, *edm.Request){
		"access point": func(h *ebms.Header, _ *edm.Request) { h.From.ID = "AP_LV_01" },
		"sender":       func(h *ebms.Header, _ *edm.Request) { h.Sender.ID = "another" },
		"requester":    func(_ *ebms.Header, r *edm.Request) { r.Requesters[1].ID.Value = "another" },
		"subject":      func(_ *ebms.Header, r *edm.Request) { r.Subject.Natural.GivenName = "Ona" },
		"agent":        func(_ *ebms.Header, r *edm.Request) { r.Representative = r.Subject },
		"type":         func(_ *ebms.Header, r *edm.Request) { r.Type.Classification += "0" },
		"format":       func(_ *ebms.Header, r *edm.Request) { r.Distribution.Format = "application/xml" },
	} {
		first, second, h := newSetting(), newSetting(), header
		first.offer.Type.SignIn = true
		p := first.start()
		change(&h, &second.request)
		require.Error(t, p.Resume(provide.NewAsk(h, second.request, noon), second.request, noon), title)
		require.NoError(t, resume(p, first, noon))
		require.Error(t, resume(p, first, noon), "a third")
	}
}

func TestTheThreeTimers(t *testing.T) {
	for title, row := range map[string]struct {
		preview, followed, second bool
		ends                      time.Duration
	}{
		"to answer":                    {false, false, false, terms.Answer},
		"to follow the link":           {true, false, true, terms.Link},
		"to decide":                    {true, true, true, time.Minute + terms.Preview},
		"for the second request, too":  {true, true, false, 2*time.Minute + terms.Preview},
		"for either of them to appear": {true, false, false, terms.Link},
	} {
		s := newSetting()
		s.offer.Type.SignIn = row.preview
		p := s.start()
		if row.second {
			require.NoError(t, resume(p, s, noon.Add(time.Minute)))
		}
		if row.followed {
			require.NoError(t, p.Visit("browser", provide.Return{}, noon.Add(2*time.Minute)))
		}
		p.Expire(noon.Add(row.ends - time.Second))
		require.NotContains(t, said(t, p), "0005", title)
		p.Expire(noon.Add(row.ends))
		require.Contains(t, said(t, p), "0005", title)
		require.ErrorIs(t, p.Visit("browser", provide.Return{}, noon.Add(row.ends+terms.Link+time.Second)), evidence.ErrPreviewUnknown)
	}
}

func TestDocumentsMustFitOneMessage(t *testing.T) {
	s := newSetting()
	p := s.start()
	work(p, noon, record("a", ulasCode), record("b", ulasCode), record("c", ulasCode))
	require.NoError(t, errors.Join(resume(p, s, noon), p.Admit("browser", provide.Proof{}, noon)))
	require.ErrorIs(t, p.Share("browser", []string{"a", "b", "c"}, noon), evidence.ErrDocumentsTooLarge)
	require.ErrorIs(t, p.Share("browser", []string{"d"}, noon), evidence.ErrNothingChosen)
	require.NoError(t, p.Share("browser", []string{"c", "a", "a"}, noon))
	require.Equal(t, "0002, 2 documents", said(t, p))
	require.ElementsMatch(t, []string{"source a", "source b", "source c", "document b"}, p.Discard)
}

// Whatever happens in whatever order, a provision ends with one last answer. It holds only
// documents that are the subject's, and that the admitted browser chose unless no preview was due.
func TestAnyOrderOfEvents(t *testing.T) {
	register := []provide.Record{record("a", ulasCode), record("b", ulasCode), record("namesake's", namesakesCode)}
	proofs := []provide.Proof{{}, {Typed: ulasCode, Resident: ula}, {Typed: namesakesCode}, signedIn(ulasCode, "Ūla", signin.High), signedIn(namesakesCode, "Ona", signin.High)}
	rapid.Check(t, func(t *rapid.T) {
		s := newSetting()
		s.request.PreviewPossible, s.offer.Type.SignIn, s.offer.Type.ByName = rapid.Bool().Draw(t, "preview"), rapid.Bool().Draw(t, "sign in"), rapid.Bool().Draw(t, "by name")
		s.offer.Type.Preselection = rapid.SampledFrom([]*catalogue.Preselection{nil, {By: catalogue.ByList}, {By: catalogue.ByParameter}}).Draw(t, "preselection")
		if rapid.Bool().Draw(t, "no code") {
			s.request.Subject.Natural.EIDAS = ""
		}
		p, now, records := s.start(), noon, register[:rapid.IntRange(1, 3).Draw(t, "records")]
		var shared []string
		var stale evidence.Work
		browser := func(t *rapid.T) keys.Browser {
			return rapid.SampledFrom([]keys.Browser{"one", "two"}).Draw(t, "browser")
		}
		some := func(t *rapid.T) []string {
			return rapid.SliceOfN(rapid.SampledFrom([]string{"a", "b", "namesake's"}), 1, 2).Draw(t, "ids")
		}
		t.Repeat(map[string]func(*rapid.T){
			"work":   func(*rapid.T) { claim := p.Work; work(p, now, records...); stale = claim },
			"late":   func(*rapid.T) { p.Made(stale, nil, now) },
			"second": func(*rapid.T) { _ = resume(p, s, now) },
			"admit": func(t *rapid.T) {
				proof := rapid.SampledFrom(proofs).Draw(t, "proof")
				if p.Admit(browser(t), proof, now) == nil && s.offer.Type.SignIn {
					require.Equal(t, proofs[3], proof)
				}
			},
			"select": func(t *rapid.T) { _ = p.Select(browser(t), some(t), "x", now) },
			"share": func(t *rapid.T) {
				if b, ids := browser(t), some(t); p.Share(b, ids, now) == nil {
					require.True(t, p.Admits(b))
					shared = ids
				}
			},
			"mishap": func(t *rapid.T) {
				switch rapid.IntRange(0, 9).Draw(t, "which") {
				case 9:
					_ = p.Decline(browser(t), now)
				case 8:
					p.Failed(p.Work, provide.Trouble{Temporary: true}, now)
				case 7:
					now = now.Add(10 * time.Minute)
					p.Expire(now)
				}
			},
		})
		p.Expire(now.Add(time.Hour))

		require.Regexp(t, `^(0002, )?(000[158]|[012] documents)$`, said(t, p))
		require.Zero(t, p.Summary().Wake)
		for _, part := range p.Send[len(p.Send)-1].Documents {
			id := strings.TrimPrefix(part.Key, "document ")
			require.NotEqual(t, "namesake's", id)
			require.NotContains(t, p.Discard, part.Key)
			require.True(t, slices.Contains(shared, id) || len(p.Send) == 1 && !s.request.PreviewPossible && !s.offer.Type.SignIn)
		}
	})
}

func TestASignInMustProveTheCodeThatARecordHas(t *testing.T) {
	for title, row := range map[string]struct {
		recordsCode, recordsEIDAS, ownCode, ownEIDAS string
		found                                        bool
	}{
		"a resident's record, and herself":       {ulasCode, "", ulasCode, "", true},
		"a resident's record, and a foreigner":   {ulasCode, "", "", "DE/LT/HER", false},
		"a foreigner's record, and herself":      {"", "DE/LT/HER", "", "DE/LT/HER", true},
		"a foreigner's record, and a namesake":   {"", "DE/LT/HER", "", "DE/LT/NAMESAKE", false},
		"a foreigner's record, and a resident":   {"", "DE/LT/HER", ulasCode, "", false},
		"a record with only a name, and any one": {"", "", "", "DE/LT/NAMESAKE", true},
	} {
		s := newSetting()
		s.request.Subject.Natural.EIDAS, s.offer.Type.ByName, s.offer.Type.SignIn = "", true, true
		p, proof, only := s.start(), signedIn(row.ownCode, "Ūla", signin.High), record("a", row.recordsCode)
		proof.SignedIn.Person[signin.EIDASCode], only.Subject.EIDASCode = row.ownEIDAS, row.recordsEIDAS
		require.NoError(t, p.Admit("browser", proof, noon), title)
		work(p, noon, only)
		_, err := p.View("browser", "a", noon)
		require.Equal(t, row.found, err == nil, title)
	}
}
