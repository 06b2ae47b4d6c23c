package abroad

import (
	"strconv"
	"time"

	"github.com/beevik/etree"
	"github.com/google/uuid"

	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// Asked is a request that has reached another state.
type Asked struct {
	ebms.Header
	edm.Request
}

// Record returns what that state's register holds about the subject.
func (a Asked) Record(number int) []byte {
	el := etree.NewElement("Record")
	xmldoc.AddText(el, "Title", a.Type.Titles[0].Value)
	xmldoc.AddText(el, "Number", strconv.Itoa(1000+number))
	if person := a.Subject.Natural; person != nil {
		xmldoc.AddText(el, "Name", person.GivenName+" "+person.FamilyName)
		xmldoc.AddText(el, "Born", string(person.Born))
	} else {
		xmldoc.AddText(el, "Name", a.Subject.Legal.Name)
	}
	xmldoc.AddText(el, "Issuer", a.Provider.Names[0].Value)
	return xmldoc.Write(el)
}

func (a Asked) provider(role edm.Role) edm.Agent {
	agent := a.Provider
	if agent.ID.Value == "" { // the request could not be read, so the access point answers in its own name
		agent = edm.Agent{ID: edm.Identifier{Scheme: a.To.Type, Value: a.To.ID}, Names: []edm.Text{{Language: "EN", Value: a.To.ID}}}
	}
	agent.Role, agent.Address.Country = role, a.To.Type[len(a.To.Type)-2:]
	return agent
}

// Response returns an answer that lists the documents, and gives them their ids.
func (a Asked) Response(documents []ebms.Part, now time.Time) edm.Response {
	response := edm.Response{Reply: a.Request.Reply(uuid.NewString()), Issued: now, Providers: []edm.Agent{a.provider(edm.Provider)}}
	for i := range documents {
		id := uuid.New()
		documents[i].ID = "cid:" + id.String() + "@abroad.example"
		response.Evidence = append(response.Evidence, edm.Evidence{
			ObjectID: uuid.New().URN(), ID: id.String(), Payload: documents[i].ID, Title: a.Type.Titles[0].Value + " " + strconv.Itoa(1000+i),
			About: a.Subject, Issuer: a.Provider, Type: a.Type, Issued: edm.Date(now.Format(time.DateOnly)),
			Distribution: edm.Distribution{Format: documents[i].MediaType, Languages: []string{"EN"}},
		})
	}
	return response
}

// Failure returns a refusal, or an invitation to a preview.
func (a Asked) Failure(exception edm.Exception, now time.Time) edm.Failure {
	exception.Time = now
	return edm.Failure{
		Reply: a.Request.Reply(uuid.NewString()), Provider: a.provider(edm.ErrorProvider), Exceptions: []edm.Exception{exception},
	}
}

// Pack addresses a reply to whoever asked.
func (a Asked) Pack(reply edm.Message, documents []ebms.Part, now time.Time) ebms.Message {
	action := ebms.Response
	if _, failed := reply.(edm.Failure); failed {
		action = ebms.Exception
	}
	body := ebms.Part{ID: "cid:regrep@abroad.example", MediaType: ebms.BodyType, Data: xmldoc.Write(reply.Element())}
	return ebms.Message{
		Header: a.Header.Reply(uuid.NewString()+"@abroad.example", action, now), Parts: append([]ebms.Part{body}, documents...),
	}
}
