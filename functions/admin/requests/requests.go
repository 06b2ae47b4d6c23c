package requests

import (
	"cmp"
	"context"
	"iter"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/provide"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

// The lists of each side's requests.
const (
	incomingPath = topology.AdminPath + "incoming-requests"
	OutgoingPath = topology.AdminPath + "outgoing-requests"
	// requestWaiting is the state of a query that has no verdict yet.
	requestWaiting = "waiting"
)

var (
	requestConversation = console.T("Pokalbio ID", "Conversation ID")
	requestMessage      = console.T("Pranešimo ID", "Message ID")
	requestType         = console.T("Įrodymo tipas", "Evidence type")
	requestSubject      = console.T("Subjektas", "Subject")
	requestProcedure    = console.T("SDG procedūra", "SDG procedure")
	requestCountry      = console.T("Šalis", "Country")
	requestPortal       = console.T("Portalas", "Portal")
	requestNumber       = console.T("Portalo užklausos arba SER proceso ID", "Portal request or SER process ID")
	requestStage        = console.T("Portalo užklausos būsena", "Portal request state")

	requestOutcomes = console.Legend[string]{
		{string(evidence.Provided), console.Good, "Pateikta", "Provided"}, {string(evidence.NotFound), console.Neutral, "Nerasta", "Not found"},
		{string(evidence.Declined), console.Neutral, "Atsisakyta", "Declined"},
		{string(evidence.Unavailable), console.Caution, "Laikinai nepasiekiama", "Unavailable"},
		{string(evidence.Failed), console.Bad, "Nepavyko", "Failed"},
	}
	incomingStates = slices.Concat(requestOutcomes, console.Legend[string]{
		{string(provide.Identifying), console.Caution, "Nustatoma tapatybė", "Identifying"},
		{string(provide.Selecting), console.Caution, "Renkamasi įrašus", "Selecting records"},
		{string(provide.Fetching), console.Caution, "Gaunami duomenys", "Fetching"},
		{string(provide.Transforming), console.Caution, "Transformuojama", "Transforming"},
		{string(provide.Choosing), console.Caution, "Peržiūrima", "In preview"},
		{string(provide.Decided), console.Caution, "Laukiama antros užklausos", "Awaiting the second request"},
	})
	outgoingStates = slices.Concat(requestOutcomes, console.Legend[string]{
		{requestWaiting, console.Caution, "Laukiama atsakymo", "Awaiting an answer"},
	})
	requestStages = console.Legend[retrieve.Stage]{
		{retrieve.Ordered, console.Neutral, "Užsakyta", "Ordered"}, {retrieve.Searching, console.Caution, "Ieškoma", "Searching"},
		{retrieve.Preparing, console.Caution, "Ruošiama", "Preparing"}, {retrieve.Ready, console.Good, "Paruošta", "Ready"},
		{retrieve.Lapsed, console.Neutral, "Nebegalioja", "Lapsed"}, {retrieve.Withheld, console.Neutral, "Neperduota", "Withheld"},
		{retrieve.Abandoned, console.Neutral, "Nebaigta", "Abandoned"},
	}
)

// requestRow is an exchange of either side, as the monitoring screens see it.
type requestRow struct {
	evidence.Summary
	*evidence.Core
	finished              time.Time
	state                 string
	verdict               *evidence.Verdict
	kind, asker, provider lang.Text
	subject               edm.Party
	// retrieval is nil for an incoming request.
	retrieval *retrieve.Retrieval
}

func incomingRow(p *provide.Provision) requestRow {
	summary := p.Summary()
	return requestRow{
		Summary: summary, Core: &p.Core, finished: p.Ended, state: summary.State, verdict: p.Verdict, subject: p.Request.Subject,
		kind: evidence.Phrase(p.Request.Type.Titles), asker: evidence.Phrase(p.Requester().Names),
		provider: evidence.Phrase(p.Request.Provider.Names),
	}
}

func outgoingRow(r *retrieve.Retrieval) requestRow {
	row := requestRow{
		Summary: r.Summary(), Core: &r.Core, finished: cmp.Or(r.Confirmed, r.Ended), subject: r.Order.Subject(), asker: r.Order.Institution.Name,
		retrieval: r,
	}
	if q := r.Latest(); q != nil {
		row.state, row.verdict, row.kind, row.provider = requestWaiting, q.Verdict,
			evidence.Phrase(q.Type.Titles), evidence.Phrase(q.Provider.Names)
	}
	if row.verdict != nil {
		row.state = string(row.verdict.Outcome)
	}
	return row
}

// owner is nobody if the request is the person's own affair.
func (r requestRow) owner() string {
	if r.retrieval == nil || r.retrieval.IsPrivate() {
		return ""
	}
	return r.retrieval.Order.Institution.ID
}

// matches applies the filters that no column of the table can.
func (r requestRow) matches(q console.Query) bool {
	who := []string{evidence.Called(r.subject)}
	if person := r.subject.Natural; person != nil {
		who = append(who, person.EIDAS, string(person.Born))
	}
	if company := r.subject.Legal; company != nil {
		who = append(who, company.EIDAS)
	}
	return (q.Institution == "" || q.Institution == r.owner()) && q.Allows("state", r.state) &&
		q.Matches("type", r.kind.LT, r.kind.EN, r.EvidenceType) && q.Matches("subject", who...)
}

// requestRows yields the exchanges that match, as rows.
func requestRows[E any](q console.Query, exchanges iter.Seq2[E, error], rowOf func(E) requestRow) iter.Seq2[requestRow, error] {
	return func(yield func(requestRow, error) bool) {
		for e, err := range exchanges {
			if err != nil {
				yield(requestRow{}, err)
				return
			}
			if row := rowOf(e); row.matches(q) && !yield(row, nil) {
				return
			}
		}
	}
}

// requestSide is what differs between the incoming and the outgoing screens.
type requestSide struct {
	console.Link
	name, wildcard string
	rights         console.Rights
	states         console.Legend[string]
	columns        []console.Column[requestRow]
	get            func(ctx context.Context, id string) (requestRow, error)
}

func (s requestSide) pathOf(r requestRow) string { return s.Path + "/" + r.ID }

// AddRequests is UC-ADM-EVREQ-01 and 02.
func (f *Screens) AddRequests() {
	incoming := requestSide{
		Link: console.Link{Label: console.T("Gaunamos užklausos", "Incoming requests"), Path: incomingPath},
		name: "INCOMING_REQUEST", wildcard: "provision",
		rights: console.Rights{staff.IntIncomingMonitor}, states: incomingStates,
		get: func(ctx context.Context, id string) (requestRow, error) {
			p, err := f.Exchanges.Provisions.Get(ctx, id)
			if err != nil {
				return requestRow{}, err
			}
			return incomingRow(p), nil
		},
	}
	outgoing := requestSide{
		Link: console.Link{Label: console.T("Siunčiamos užklausos", "Outgoing requests"), Path: OutgoingPath},
		name: "OUTGOING_REQUEST", wildcard: "retrieval",
		rights: console.Rights{staff.IntOutgoingMonitor, staff.ExtOutgoingMonitor}, states: outgoingStates, columns: outgoingColumns,
		get: func(ctx context.Context, id string) (requestRow, error) {
			r, err := f.Exchanges.Retrievals.Get(ctx, id)
			if err != nil {
				return requestRow{}, err
			}
			return outgoingRow(r), nil
		},
	}
	f.Owner(outgoing.wildcard, func(v *console.Visit, id string) (string, error) {
		row, err := outgoing.get(v.Context(), id)
		return row.owner(), err
	})
	f.addRequestSide(incoming, f.listIncoming)
	f.addRequestSide(outgoing, f.listOutgoing)
}

func (f *Screens) addRequestSide(s requestSide, list func(*console.Visit, requestSide) (console.Reply, error)) {
	opened := func(handle func(*console.Visit, requestFile) (console.Reply, error)) console.Handler {
		return func(v *console.Visit) (console.Reply, error) {
			file, err := f.openRequest(v, s)
			if err != nil {
				return nil, err
			}
			return handle(v, file)
		}
	}
	r, one := f.Personal(s.name), s.Path+"/{"+s.wildcard+"}"
	f.Menu(console.Monitoring, s.Label, s.Path)
	r.Get(s.Path, s.rights, func(v *console.Visit) (console.Reply, error) { return list(v, s) })
	r.Get(one, s.rights, opened(f.showRequest))
	r.Download(one+"/request", s.rights, audit.Download, opened(f.anonymousRequest))
	r.Download(one+"/file", s.rights, audit.Download, opened(f.messageFile))
	r.Download(one+"/archive", s.rights, audit.Download, opened(f.conversationArchive))
}

var outgoingColumns = []console.Column[requestRow]{
	{Label: requestPortal, Cell: func(r requestRow) console.Cell { return console.Text(r.Portal) }},
	{Label: requestStage, Cell: func(r requestRow) console.Cell { return requestStages.Cell(r.retrieval.Stage) }},
	{Label: requestNumber, ExportOnly: true, Cell: func(r requestRow) console.Cell {
		// It would still open the person's pages, or with a portal's key the documents that need the SER right.
		if r.retrieval.Stage == retrieve.Ordered || r.Simplified {
			return console.Cell{}
		}
		return console.Code(r.retrieval.Number)
	}},
}

func (f *Screens) requestColumns(v *console.Visit, s requestSide) []console.Column[requestRow] {
	named := func(name lang.Text, id string) console.Cell { return console.Phrase(cmp.Or(name, console.Plain(id))) }
	return slices.Concat([]console.Column[requestRow]{
		{Key: "time", Label: console.T("Sukurta", "Created"), Cell: func(r requestRow) console.Cell { return console.Time(r.Created) }},
		{Label: console.T("Baigta", "Finished"), Cell: func(r requestRow) console.Cell { return console.Time(r.finished) }},
	}, s.columns, []console.Column[requestRow]{
		{Label: console.WordState, Cell: func(r requestRow) console.Cell { return s.states.Cell(r.state) }},
		{Label: requestCountry, Cell: func(r requestRow) console.Cell { return console.Text(r.Country) }},
		{Label: requestProcedure, Cell: func(r requestRow) console.Cell { return console.Text(r.Procedure) }},
		{Label: requestType, Cell: func(r requestRow) console.Cell { return named(r.kind, r.EvidenceType) }},
		{Label: requestConversation, ExportOnly: true, Cell: func(r requestRow) console.Cell { return f.InLogs(v, r.Header.Conversation) }},
		{Label: requestMessage, ExportOnly: true, Cell: func(r requestRow) console.Cell { return f.InLogs(v, r.Header.MessageID) }},
		{
			Label: console.T("Prašanti institucija", "Requester"), ExportOnly: true,
			Cell: func(r requestRow) console.Cell { return named(r.asker, r.Requester) },
		},
		{
			Label: console.T("Dokumento teikėjas", "Provider"), ExportOnly: true,
			Cell: func(r requestRow) console.Cell { return named(r.provider, r.Issuer) },
		},
		{Label: requestSubject, ExportOnly: true, Cell: func(r requestRow) console.Cell { return console.Text(evidence.Called(r.subject)) }},
	})
}

func codeListFilter(name string, label lang.Text, list map[string]lang.Text) console.Field {
	field := console.Field{Name: name, Label: label, Input: console.Select}
	for _, code := range slices.Sorted(maps.Keys(list)) {
		field.Choices = append(field.Choices, console.Choice{Value: code, Label: console.T(code+" – "+list[code].LT, code+" – "+list[code].EN)})
	}
	return field
}

func (f *Screens) requestList(
	v *console.Visit, s requestSide, rows func(console.Query, evidencestore.ExchangeFilter) iter.Seq2[requestRow, error],
) console.List[requestRow] {
	return console.List[requestRow]{
		Screen: console.Screen{Title: s.Label}, Defaults: f.SinceToday(), Columns: console.LinkedFirst(f.requestColumns(v, s), s.pathOf),
		Sort: "-time", Export: strings.TrimPrefix(s.Path, topology.AdminPath), PDF: f.PrintTable, Owner: requestRow.owner,
		Filters: console.WithPeriod(
			console.Field{Name: "conversation", Label: requestConversation}, console.Field{Name: "message", Label: requestMessage},
			console.Field{Name: "type", Label: requestType},
			console.Field{Name: "subject", Label: requestSubject, Secret: true}, s.states.Filter("state", console.WordState),
			codeListFilter("procedure", requestProcedure, evidence.Procedures), codeListFilter("country", requestCountry, evidence.Countries)),
		Page: func(q console.Query) ([]requestRow, string, error) {
			filter := evidencestore.ExchangeFilter{
				Conversation: q.Get("conversation"), Message: q.Get("message"), Procedure: q.Get("procedure"),
				Country: q.Get("country"), OldestFirst: !q.Descending, After: q.After,
			}
			filter.From, filter.Until = console.PeriodOf(q)
			return console.KeysetPage(q, rows(q, filter), func(r requestRow) string { return r.ID })
		},
	}
}

func (f *Screens) listIncoming(v *console.Visit, s requestSide) (console.Reply, error) {
	return f.requestList(v, s, func(q console.Query, filter evidencestore.ExchangeFilter) iter.Seq2[requestRow, error] {
		filter.State = q.Get("state")
		return requestRows(q, f.Exchanges.Provisions.List(v.Context(), filter), incomingRow)
	}).Show(v)
}

func (f *Screens) listOutgoing(v *console.Visit, s requestSide) (console.Reply, error) {
	stored, err := evidencestore.Every[catalogue.Portal](v.Context(), f.EvidenceStore)
	if err != nil {
		return nil, err
	}
	portals := console.Field{Name: "portal", Label: requestPortal, Input: console.Select}
	for _, p := range stored {
		if v.Admin.Reaches(p.Entry.Institution) {
			portals.Choices = append(portals.Choices, console.Choice{Value: p.Entry.ID, Label: p.Entry.Name})
		}
	}
	list := f.requestList(v, s, func(q console.Query, filter evidencestore.ExchangeFilter) iter.Seq2[requestRow, error] {
		if filter.State = q.Get("stage"); q.Get("number") != "" {
			filter.Key = evidence.Hash(q.Get("number"))
		}
		if filter.Portals = q.Values["portal"]; filter.Portals == nil && q.Institution != "" { // spares reading every other institution's rows
			for _, own := range portals.Choices {
				filter.Portals = append(filter.Portals, own.Value)
			}
		}
		return requestRows(q, f.Exchanges.Retrievals.List(v.Context(), filter), outgoingRow)
	})
	list.Filters = append(list.Filters, portals,
		console.Field{Name: "number", Label: requestNumber, Secret: true}, requestStages.Filter("stage", requestStage))
	return list.Show(v)
}
