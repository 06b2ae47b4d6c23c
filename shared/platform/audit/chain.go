package audit

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Row is a record exactly as it is stored. The chain covers these bytes, so Details may gain fields.
type Row struct {
	ID                                                          string
	Time                                                        time.Time
	Action, Actor, Subject, Service, Ticket, Details, RequestID string
	Terms                                                       Terms

	// Position counts from 1. It is 0 until the row is linked.
	Position int64
	// Commitment stands for the personal fields in Link. Without Salt, no guess at them can be tested.
	Salt, Commitment, Link string
}

// Terms are the details by which records are found.
type Terms struct {
	Exchange, Institution                                   string
	User, Address, ActionType, Resource, ResourceID, Status string
}

// maxTerm is short enough for an index.
const maxTerm = 255

// Term returns the form in which a text is stored and looked for.
func Term(text string) string {
	letters := []rune(strings.ReplaceAll(text, "\x00", "?"))
	return string(letters[:min(len(letters), maxTerm)])
}

// object is JSON whose members stay as they were written.
type object map[string]json.RawMessage

func objectOf(text []byte) (o object) {
	_ = json.Unmarshal(text, &o) // a damaged record must not stop the chain
	return o
}

func (o object) term(name string) string {
	var text string
	if json.Unmarshal(o[name], &text) != nil {
		text = string(o[name])
	}
	return Term(text)
}

// TermsOf reads the terms in stored details.
func TermsOf(details string) Terms {
	all := objectOf([]byte(details))
	admin := objectOf(all["admin"])
	return Terms{
		Exchange: all.term("exchange"), Institution: all.term("institution"),
		User: admin.term("username"), Address: admin.term("ip_address"), ActionType: admin.term("action_type"),
		Resource: admin.term("resource_type"), ResourceID: admin.term("resource_id"), Status: admin.term("status"),
	}
}

// personal names the personal fields of an administrator's action. Stored links depend on this list.
var personal = []string{"username", "name", "ip_address", "request_body"}

func impersonal(details string) string {
	all := objectOf([]byte(details))
	admin := objectOf(all["admin"])
	if admin == nil {
		return details
	}
	for _, name := range personal {
		delete(admin, name)
	}
	all["admin"], _ = json.Marshal(admin) // what was read can be written
	text, _ := json.Marshal(all)
	return string(text)
}

// digest puts its length before each field, so that no text can move from one to the next.
func digest(fields ...string) []byte {
	h := sha256.New()
	for _, field := range fields {
		fmt.Fprintf(h, "%d:%s", len(field), field)
	}
	return h.Sum(nil)
}

func decimal(n int64) string { return strconv.FormatInt(n, 10) }

func instant(t time.Time) string { return t.UTC().Format(time.RFC3339Nano) }

func (r Row) commitment() string {
	return hex.EncodeToString(digest("vartai audit commitment 1", r.Salt, r.Actor, r.Subject, r.Details))
}

func (r Row) linkAfter(previous string) string {
	return hex.EncodeToString(digest("vartai audit link 1", previous, decimal(r.Position),
		r.ID, instant(r.Time), r.Action, r.Service, r.Ticket, impersonal(r.Details), r.RequestID, r.Commitment))
}

// Head is the end of the chain.
type Head struct {
	Position int64
	Link     string
}

// Append links a row, and moves the head to it.
func (h *Head) Append(r Row) Row {
	r.Position, r.Salt, r.Terms = h.Position+1, rand.Text(), TermsOf(r.Details)
	r.Commitment = r.commitment()
	r.Link = r.linkAfter(h.Link)
	*h = Head{r.Position, r.Link}
	return r
}

// IsIntact reports whether the personal fields are those that were committed to. Anonymising
// any other row would destroy the proof that it was changed.
func (r Row) IsIntact() bool { return r.Commitment == r.commitment() }

// Anonymised returns the row without its personal fields and its salt. Its link still holds.
func (r Row) Anonymised() Row {
	r.Actor, r.Subject, r.Salt, r.Details = "", "", "", impersonal(r.Details)
	r.Terms = TermsOf(r.Details)
	return r
}
