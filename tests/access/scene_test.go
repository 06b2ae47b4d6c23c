package access

import (
	"fmt"
	"net/url"
	"path"
	"strings"
	"testing"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// scene is a platform on which Žydrūnas has one of everything.
type scene struct {
	*world
	own *rig.Browser
	id  string
	// waiting is allowed for PLAIN, restorable is collected by SYSTEM, and reviewing is in his browser.
	waiting, restorable, reviewing string
	mandate, session               string
	paymentKey, stamp, preview     string
	// names has what each wildcard of a route stands for.
	names map[string]string
}

const (
	hisAddress = "Slaptoji g. 7"
	hisOrder   = "slaptas-uzsakymas"
	// hisHistory is a service that he has used, which only a history of his sign-ins would name beside his id.
	hisHistory = "HISTORY"
)

func newScene(t *testing.T) *scene {
	s := &scene{world: start(t, "limits: {browser_requests_per_minute: 100000}", "", service(hisHistory, "unlisted: true, "))}
	b := signedIn(s.Platform, byBank(zydrunas))
	s.saveAddress(b, hisAddress)
	s.own, s.mandate, s.session = b, s.grant(b, ceslovas).Buttons("revoke")[0], s.page(b, topology.RecordPath).Buttons("end")[0]
	s.released(b, hisHistory)
	ticket, packet := s.released(b, "SYSTEM")
	s.restorable, s.id, s.waiting, s.reviewing = ticket, packet["id"], ticketOn(s.enter(b, "PLAIN").Press("decision", "allow")), s.ticket("PLAIN")
	b.Login(s.reviewing)

	b.Submit(browse.Form(must(s.ClientOf(s.Payments.PID, "service").PaymentForm(client.Payment{
		SenderID: "1", ReturnURL: s.Payments.ReturnURL, WebServiceURL: s.Payments.WebServiceURL, Cents: 1250, Correlation: hisOrder, Message: hisOrder,
	}))))
	payment := b.TextOf("payment-id")
	s.paymentKey, s.stamp = path.Base(b.URL.Path), b.Press("provider", s.Payments.Bank.ID).Form("", "").Fields.Get("VK_STAMP")

	s.preview = s.Conversation("marriage", zydrunas).Link()
	document := must(url.Parse(b.Open(s.preview+"?language=en").Press("action", "start").Settled().Link("View")))

	s.Manner("document")
	order := s.Portal().Ask(sandbox.BirthRequirement, zydrunas.PortalSubject(true))
	b.Open(order.RedirectURL).Press("action", "start").Pick("country", "Estonia").Pick("format", "XML").Press("action", "ask").Settled().Press("decision", "allow").Settled()
	s.Runtime.Tick(topology.Housekeeping, topology.Relay)

	exchange := func(side string) string {
		return column(s.Platform, `SELECT id FROM exchanges WHERE side = $1`, side)[0]
	}
	s.names = map[string]string{
		"ref": string(signin.RefOf(s.reviewing)), "provider": s.Bank.ID, "bank": s.Payments.Bank.ID, "payment": payment,
		"link": path.Base(s.preview), "number": order.ID, "name": path.Base(s.Portal().StatusOf(order.ID).Evidence.Originals[0].URL),
		"provision": exchange("providing"), "retrieval": exchange("requesting"), "process": exchange("requesting"), "document": document.Query().Get("record"),
		"portal": s.Manifest.Portal.Username, "procedure": s.Manifest.Portal.ProcedureID, "institution": s.Admin.External.Institution,
	}
	return s
}

// shows says whether a reply has each thing of his, by the column's heading in the threat model.
func (s *scene) shows(reply string) map[string]bool {
	return map[string]bool{
		"Code":       strings.Contains(reply, zydrunas.PersonalCode),
		"Profile":    strings.Contains(reply, hisAddress),
		"History":    strings.Contains(reply, hisHistory) && strings.Contains(reply, s.id),
		"Payment":    strings.Contains(reply, hisOrder),
		"Lithuanian": strings.Contains(reply, "<Evidence") && strings.Contains(reply, zydrunas.PersonalCode),
		"Foreign":    strings.Contains(reply, "<Record><Title>"),
	}
}

// state is all of his that a caller might change, by its name in the threat model.
func (s *scene) state() map[string]string {
	s.Runtime.Settle()
	stored := func(query string, args ...any) string { return fmt.Sprint(column(s.Platform, query, args...)) }
	return map[string]string{
		"sign-in": fmt.Sprint(filed(s.Platform, "sign-in.denied")),
		"session": fmt.Sprint(s.page(s.own, topology.CataloguePath).TextOf("who")),
		"profile": stored(`SELECT address FROM profiles WHERE party_id = $1`, s.id),
		"mandate": stored(`SELECT id FROM mandates WHERE revoked_at IS NULL`),
		"payment": stored(`SELECT state FROM payments`),
		"preview": stored(`SELECT state FROM exchanges WHERE id = $1`, s.names["provision"]),
		"portal":  fmt.Sprint(must(evidencestore.Find[catalogue.Portal](s.T.Context(), s.SQL().EvidenceStore, s.names["portal"])).Entry.State),
	}
}
