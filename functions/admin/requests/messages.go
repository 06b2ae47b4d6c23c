package requests

import (
	"slices"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

const (
	flaggedPath  = topology.AdminPath + "flagged-messages"
	flaggedLimit = 1000
)

var (
	messageStates = console.Legend[evidence.MessageState]{
		{evidence.Received, console.Caution, "Gautas", "Received"}, {evidence.Handled, console.Good, "Apdorotas", "Handled"},
		{evidence.Flawed, console.Caution, "Apdorotas, su trūkumais", "Handled, with flaws"},
		{evidence.Duplicate, console.Neutral, "Pasikartojantis", "Duplicate"}, {evidence.Unreadable, console.Bad, "Neperskaitomas", "Unreadable"},
		{evidence.Unexpected, console.Bad, "Nelauktas", "Unexpected"}, {evidence.Queued, console.Caution, "Laukia eilėje", "Queued"},
		{evidence.Underway, console.Caution, "Siunčiamas", "Under way"}, {evidence.Delivered, console.Good, "Pristatytas", "Delivered"},
		{evidence.Undelivered, console.Bad, "Nepristatytas", "Undelivered"}, {evidence.Withdrawn, console.Neutral, "Atšauktas", "Withdrawn"},
	}
	messageColumns = []lang.Text{console.WordMoment, console.T("Pranešimas", "Message"), requestMessage, console.WordState}
)

// requestFile is an exchange with the messages that its screen may show.
type requestFile struct {
	requestRow
	side     requestSide
	messages []evidencestore.Message
	// external is true for the institution's own administrator, who learns no more than its portal.
	external bool
}

// openRequest keeps the two sides apart, since a request to ourselves is in both under one conversation.
func (f *Screens) openRequest(v *console.Visit, s requestSide) (requestFile, error) {
	row, err := s.get(v.Context(), v.Wildcard(s.wildcard))
	if err != nil {
		return requestFile{}, err
	}
	messages, err := f.EvidenceStore.Conversation(v.Context(), row.Header.Conversation)
	return requestFile{row, s, slices.DeleteFunc(messages, func(m evidencestore.Message) bool {
		if row.retrieval != nil {
			return m.Exchange != row.ID
		}
		return m.Incoming != (m.Action == ebms.Request) && m.Exchange != row.ID
	}), v.Admin.Kind() == staff.External}, err
}

func (f *Screens) messageRow(v *console.Visit, m evidencestore.Message) []console.Cell {
	what := console.Cell{Text: console.Plain(string(m.Action)), Hint: console.T("Gavėjas: "+m.To.ID, "To "+m.To.ID)}
	if m.Incoming {
		what.Hint = console.T("Siuntėjas: "+m.From.ID, "From "+m.From.ID)
	}
	state := messageStates.Cell(m.State)
	state.Hint = console.Plain(m.Problem)
	return []console.Cell{console.Time(m.Stored), what, f.InLogs(v, m.MessageID), state}
}

func (f *Screens) showRequest(v *console.Visit, r requestFile) (console.Reply, error) {
	history, err := f.EvidenceStore.ExchangeHistory(v.Context(), r.ID)
	here, facts := r.side.pathOf(r.requestRow), console.FactsOf(f.requestColumns(v, r.side), r.requestRow)
	if r.verdict != nil && r.verdict.Code != "" {
		facts = append(facts, console.FactOf("Klaida", "Error", console.Cell{
			Text: console.Plain(string(r.verdict.Code)), Hint: console.Plain(r.verdict.Detail),
		}))
	}
	screen := console.Screen{
		Title: console.T("Įrodymų užklausa", "Evidence request"), Back: r.side.Link,
		State: r.side.states.Cell(r.state), Sections: []console.Section{
			{ID: "summary", Facts: facts},
			console.TableSection("messages", console.T("Pranešimai", "Messages"), messageColumns,
				r.messages, func(m evidencestore.Message) []console.Cell { return f.messageRow(v, m) }),
			console.TableSection("files", console.T("Failai", "Files"),
				[]lang.Text{console.WordName, console.T("Dydis, B", "Size, B")}, r.parts(), func(p requestPart) []console.Cell {
					return []console.Cell{console.Code(p.fileName()).To(here + "/file?name=" + p.name), console.Number(int(p.Size))}
				}),
			console.TableSection("history", console.WordEvents,
				[]lang.Text{console.WordMoment, console.WordEvent, console.WordDetail}, history, func(e evidence.Entry) []console.Cell {
					return []console.Cell{console.Time(e.Time), console.Text(e.What), console.Text(e.Detail)}
				}),
		},
	}
	if len(r.messages) > 0 {
		screen.Actions = []console.Link{
			{Label: console.T("Nuasmeninta užklausa (XML)", "Anonymised request (XML)"), Path: here + "/request"},
			{Label: console.T("Pokalbio archyvas (ZIP)", "Conversation (ZIP)"), Path: here + "/archive"},
		}
	}
	return screen, err
}

// AddFlaggedMessages lists what an operator should look at, including what belongs to no exchange.
func (f *Screens) AddFlaggedMessages() {
	title := console.T("Probleminiai pranešimai", "Flagged messages")
	f.Menu(console.Monitoring, title, flaggedPath)
	f.Personal("MESSAGE").Get(flaggedPath, console.Rights{staff.IntIncomingMonitor, staff.IntOutgoingMonitor},
		func(v *console.Visit) (console.Reply, error) {
			messages, err := f.EvidenceStore.FlaggedMessages(v.Context(), f.App.Now().AddDate(0, 0, -30), flaggedLimit)
			heading := console.T("Paskutinės 30 dienų, iki 1000 naujausių", "The last 30 days, up to the newest 1,000")
			rows := console.TableSection("rows", heading, slices.Concat(messageColumns, []lang.Text{requestConversation}),
				messages, func(m evidencestore.Message) []console.Cell {
					conversation := console.Code(m.Conversation)
					switch m.Exchange {
					case "":
					case m.Conversation: // a retrieval's id is its conversation's
						conversation.Path = OutgoingPath + "/" + m.Exchange
					default:
						conversation.Path = incomingPath + "/" + m.Exchange
					}
					return append(f.messageRow(v, m), conversation)
				})
			return console.Screen{Title: title, Sections: []console.Section{rows}}, err
		})
}
