package evidence_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/edm/edmtest"
	"github.com/vartai-gateway/vartai/shared/evidence/provide"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
)

func TestWhomAPortalNamed(t *testing.T) {
	for title, row := range map[string]struct {
		given, personalCode, eidas string
		own                        signin.Facts
		want                       bool
	}{
		"the whole name":                     {"ULA", "", "", signin.Facts{}, true},
		"part of it":                         {"Ūla Ona", "", "", signin.Facts{signin.LTPersonalCode: ulasCode}, false},
		"part of it, and the code":           {"Ūla Ona", ulasCode, "", signin.Facts{signin.LTPersonalCode: ulasCode}, true},
		"the code, and another name":         {"Ona", ulasCode, "", signin.Facts{signin.LTPersonalCode: ulasCode}, false},
		"a namesake's code":                  {"Ūla", namesakesCode, "", signin.Facts{signin.LTPersonalCode: ulasCode}, false},
		"a namesake's, in the identifier":    {"Ūla", "", "LT/LT/" + namesakesCode, signin.Facts{signin.LTPersonalCode: ulasCode}, false},
		"another eIDAS identifier":           {"Ūla", "", "LV/LT/000001", signin.Facts{signin.EIDASCode: "LV/LT/000002"}, false},
		"one that another country was given": {"Ūla", "", "LV/EE/000001", signin.Facts{signin.EIDASCode: "LV/LT/000002"}, true},
	} {
		order := retrieve.Order{PersonalCode: row.personalCode, Person: &edm.Person{EIDAS: row.eidas, GivenName: row.given, FamilyName: ula.Family, Born: edm.Date(ula.Born)}}
		row.own[signin.FirstName], row.own[signin.LastName], row.own[signin.Birthday] = ula.Given, ula.Family, ula.Born
		require.Equal(t, row.want, order.Recognises(signin.Identity{Person: row.own}, nil), title)
	}
}

func TestABirthDateThatNoSignInProvedHasTheLowestLevel(t *testing.T) {
	for born, want := range map[string]edm.Assurance{ula.Born: "High", "": "Low"} {
		order := retrieve.Order{PersonalCode: ulasCode, Person: &edm.Person{GivenName: ula.Given, FamilyName: ula.Family, Born: edm.Date(ula.Born)}}
		order.Portal.SignIn = true
		r, who := retrieve.Start(terms, order, noon), signedIn(ulasCode, ula.Given, signin.High).SignedIn
		who.Person[signin.Birthday] = born
		require.NoError(t, r.Admit("browser", who, nil, noon))
		require.Equal(t, want, r.Order.Person.Assurance)
		require.Equal(t, signin.High, r.Level(), "a weaker session does not go on with it")
	}
}

func TestOnlyWhatWasProvedGoesAbroadForAPortalThatWeDoNotRelyOn(t *testing.T) {
	taxNumber := []edm.Attribute{{Name: "Tax number", URI: "https://tax.example/number", Value: "someone else's"}}
	said := edm.Person{GivenName: ula.Given + " Ona", FamilyName: ula.Family, Born: edm.Date(ula.Born), BirthName: "Kita", Attributes: taxNumber}
	named := edm.LegalPerson{Name: "Another company", Identifiers: []edm.Identifier{{Scheme: "VAT", Value: "LT1"}}, Attributes: taxNumber}
	admit := func(mustSignIn bool) retrieve.Order {
		person, company := said, named
		order := retrieve.Order{PersonalCode: ulasCode, Person: &person, CompanyCode: "300000001", Company: &company}
		order.Portal.SignIn = mustSignIn
		r := retrieve.Start(terms, order, noon)
		listed := []registers.Company{{Code: "300000002", Name: "Her other company"}, {Code: "300000001", Name: "Her company"}}
		require.NoError(t, r.Admit("browser", signedIn(ulasCode, ula.Given, signin.High).SignedIn, listed, noon))
		return r.Order
	}

	proved := admit(true)
	require.Equal(t, edm.Person{Assurance: "High", GivenName: ula.Given, FamilyName: ula.Family, Born: edm.Date(ula.Born)}, *proved.Person)
	require.Equal(t, edm.LegalPerson{Assurance: "High", Name: "Her company"}, *proved.Company)

	believed := admit(false)
	said.Assurance, named.Assurance = "High", "High"
	require.Equal(t, said, *believed.Person)
	require.Equal(t, named, *believed.Company)
}

func TestANamesakeDoesNotInheritTheCodeThatAPortalGave(t *testing.T) {
	r := retrieve.Start(terms, retrieve.Order{PersonalCode: ulasCode, Person: &edm.Person{GivenName: ula.Given, FamilyName: ula.Family, Born: edm.Date(ula.Born)}}, noon)
	namesake := signedIn("", ula.Given, signin.High).SignedIn
	namesake.Person[signin.PlatformID] = "the namesake"
	require.NoError(t, r.Admit("browser", namesake, nil, noon))
	require.Empty(t, r.Order.PersonalCode)
	require.ErrorIs(t, r.Ask("browser", retrieve.Source{Version: edm.Current}, noon), evidence.ErrNoEvidenceProvider, "we send nothing invalid")
}

// Whatever happens in whatever order, the portal gets only what the admitted browser confirmed,
// and in the end every document that came has been discarded.
func TestAnyOrderOfEventsInARetrieval(t *testing.T) {
	messages, sample := edmtest.Messages(), edmtest.Request()
	requirement := catalogue.Requirement{ID: sample.Requirements[0].ID, Name: lang.Text{EN: "Birth"}, Transformations: []string{"pdf"}}
	source := retrieve.Source{
		AccessPoint: header.From, Version: edm.Current, Requirement: requirement.ID, Provider: sample.Provider, TypeID: sample.TypeID, Type: sample.Type, Distribution: sample.Distribution,
	}
	preview := messages["preview"].(edm.Failure)
	preview.Exceptions[0].PreviewLocation = "https://preview.example/1"
	retrievalTerms := terms
	retrievalTerms.Idle, retrievalTerms.Pickup, retrievalTerms.Files = 30*time.Minute, 30*time.Minute, 24*time.Hour
	rapid.Check(t, func(t *rapid.T) {
		r, now := retrieve.Start(retrievalTerms, retrieve.Order{
			Person: sample.Subject.Natural, Procedure: catalogue.Procedure{Code: "R1", Requirements: []catalogue.Requirement{requirement}},
			Requester: catalogue.Requester{Institution: newSetting().offer.Institution},
		}, noon), noon
		var came, confirmed []string
		browser := func(t *rapid.T) keys.Browser {
			return rapid.SampledFrom([]keys.Browser{"one", "one", "two"}).Draw(t, "browser")
		}
		hear := func(reply edm.Message, parts ...evidence.Part) bool {
			flaw, err := r.Hear(evidence.Message{Header: ebms.Header{From: source.AccessPoint}, Parts: parts}, reply, nil, now)
			return flaw == nil && err == nil
		}
		answering := func(t *rapid.T) string {
			if len(r.Send) == 0 {
				t.Skip()
			}
			return rapid.SampledFrom(r.Send).Draw(t, "request").Body.(edm.Request).ID
		}
		t.Repeat(map[string]func(*rapid.T){
			"admit": func(t *rapid.T) { _ = r.Admit(browser(t), nil, nil, now) },
			"ask": func(t *rapid.T) {
				require.NotErrorIs(t, r.Ask(browser(t), source, now), evidence.ErrNoEvidenceProvider)
			},
			"invite": func(t *rapid.T) {
				preview.RequestID = answering(t)
				hear(preview)
			},
			"respond": func(t *rapid.T) {
				response := messages["response"].(edm.Response)
				response.RequestID, response.Evidence = answering(t), response.Evidence[:1]
				if hear(response, evidence.Part{ID: response.Evidence[0].Payload, File: evidence.File{Key: response.RequestID}}) {
					came = append(came, response.RequestID)
				}
			},
			"confirm": func(t *rapid.T) {
				if b, ids := browser(t), []string{rapid.SampledFrom([]string{"1-1", "2-1"}).Draw(t, "id")}; r.Confirm(b, ids, now) == nil {
					require.True(t, r.HeldBy(b))
					confirmed = ids
				}
			},
			"transform": func(t *rapid.T) {
				r.Made(r.Work, nil, []provide.Trouble{{Temporary: rapid.Bool().Draw(t, "temporary")}}, now)
			},
			"mishap": func(t *rapid.T) {
				switch rapid.IntRange(0, 9).Draw(t, "which") {
				case 9:
					_ = r.Decline(browser(t), now)
				case 8:
					_ = r.Abandon(browser(t), now)
				case 7:
					now = now.Add(10 * time.Minute)
					r.Expire(now)
				}
			},
			"": func(t *rapid.T) {
				for _, id := range []string{"1-1", "2-1"} {
					part, err := r.Download("portal", id, now)
					require.Equal(t, r.Stage == retrieve.Ready && slices.Contains(confirmed, id), err == nil)
					require.NotContains(t, r.Discard, part.Key)
				}
			},
		})
		for days := range 3 {
			r.Expire(now.AddDate(0, 0, days))
		}
		require.Zero(t, r.Summary().Wake)
		require.ElementsMatch(t, came, r.Discard)
		r.Anonymise(now)
	})
}
