// Package abroad writes the messages of another member state, for the sandbox and for tests.
package abroad

import (
	"errors"
	"time"

	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

const unregistered = "urn:oasis:names:tc:ebcore:partyid-type:unregistered:"

// AccessPoint returns a country's party in the sandbox's network.
func AccessPoint(country string) ebms.Party {
	return ebms.Party{ID: "AP_" + country + "_01", Type: unregistered + country}
}

// University is the fictional authority that asks for evidence.
var University = edm.Agent{
	ID:    edm.Identifier{Scheme: unregistered + "EE", Value: "example-university"},
	Names: []edm.Text{{Language: "EN", Value: "Example University"}, {Language: "LT", Value: "Pavyzdžių universitetas"}},
	Role:  edm.Requester, Address: edm.Address{City: "Tartu", Country: "EE"},
}

// Request returns the university's first request for a PDF of what is on offer, with a preview.
func Request(offer catalogue.Offer, subject edm.Party, now time.Time) edm.Request {
	english := func(text string) []edm.Text { return []edm.Text{{Language: "EN", Value: text}} }
	return edm.Request{
		Version: edm.Current, ID: uuid.New().URN(), Language: "EN", Issued: now, Procedure: "T2", PreviewPossible: true, ExplicitRequest: true,
		Requirements: []edm.Requirement{
			{ID: "https://sr.oots.tech.ec.europa.eu/requirements/" + uuid.Nil.String(), Names: english("Test requirement")},
		},
		Requesters: []edm.Agent{University},
		Provider: edm.Agent{
			ID:    edm.Identifier{Scheme: "urn:cef.eu:names:identifier:EAS:0200", Value: offer.Institution.Code},
			Names: english(offer.Institution.Name.EN),
		},
		TypeID:       uuid.NewSHA1(uuid.NameSpaceURL, []byte(offer.Type.ID)).String(),
		Type:         edm.EvidenceType{Classification: offer.Type.Classification, Titles: english(offer.Type.Title.EN)},
		Distribution: edm.Distribution{Format: "application/pdf"},
		Subject:      subject,
	}
}

// Again returns the second request, for a preview link.
func Again(first edm.Request, link string, now time.Time) edm.Request {
	first.ID, first.Issued, first.PreviewLocation = uuid.New().URN(), now, link
	return first
}

// Pack addresses a request to Lithuania.
func Pack(request edm.Request, from ebms.Party, conversation string) ebms.Message {
	m := ebms.Message{
		Header: ebms.Header{
			MessageID: uuid.NewString() + "@abroad.example", Time: request.Issued,
			Conversation: conversation, Action: ebms.Request, From: from, To: AccessPoint("LT"),
			Sender:    ebms.Party{ID: University.ID.Value, Type: University.ID.Scheme},
			Recipient: ebms.Party{ID: request.Provider.ID.Value, Type: request.Provider.ID.Scheme},
		},
		Parts: []ebms.Part{{ID: "cid:regrep@abroad.example", MediaType: ebms.BodyType, Data: xmldoc.Write(request.Element())}},
	}
	if request.Version.ReturnsByMessage() { // both requests of a preview are one exchange
		m.Exchange = uuid.NewSHA1(uuid.NameSpaceURL, []byte(conversation+request.Type.Classification)).String()
		m.Specification = string(request.Version)
	}
	return m
}

// Answer is a reply, whichever its kind.
type Answer struct {
	edm.Response
	// Exception has no Code unless the reply is a failure.
	Exception edm.Exception
	// Documents are the payloads of Evidence, in its order.
	Documents []ebms.Part
}

// Unpack reads a reply, and fails if it breaks a rule.
func Unpack(m ebms.Message) (answer Answer, err error) {
	body, _ := m.Body()
	message, findings := edm.Read(body.Data)
	switch reply := message.(type) {
	case edm.Failure:
		if answer.Reply = reply.Reply; len(reply.Exceptions) > 0 {
			answer.Exception = reply.Exceptions[0]
		}
	case edm.Response:
		answer.Response = reply
	default:
		err = errors.New("the message is no reply")
	}
	for _, item := range answer.Evidence {
		part, found := m.Part(item.Payload)
		if answer.Documents = append(answer.Documents, part); !found {
			err = errors.New("a document is missing")
		}
	}
	return answer, errors.Join(err, findings.Invalid())
}
