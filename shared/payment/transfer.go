package payment

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
)

// Sighting is one statement's showing of a transfer. No identifier is common to all formats, so a
// payment keeps its sightings, and the transfers are worked out from the whole set. That is why
// the order in which files are read cannot matter.
type Sighting struct {
	Stamp  string `json:"stamp"`
	Amount Cents  `json:"amount"`
	Debit  bool   `json:"debit,omitempty"`
	// Day is the day of booking in Vilnius.
	Day     string `json:"day"`
	Undated bool   `json:"undated,omitempty"`
	// Loose is true if Day may be that of the order, a few days before.
	Loose bool   `json:"loose,omitempty"`
	Sees  Extent `json:"sees,omitempty"`

	Format      string `json:"format"`
	Transaction string `json:"transaction,omitempty"`
	Line        string `json:"line,omitempty"`

	// View is shared by the sightings that one statement gave, and Place tells them apart.
	View  string `json:"view"`
	Place int    `json:"place,omitempty"`
}

// Extent is how much of a day a statement lists.
type Extent int

// The extents.
const (
	partOfDay Extent = iota
	startOfDay
	wholeDay
)

// sightings has one for each claim. Statements that show a payment alike give equal ones.
func (s Statement) sightings(claims []Claim) []Sighting {
	seen, lines := make([]Sighting, len(claims)), make([]string, len(claims))
	for i, c := range claims {
		day := vilnius.Day(c.Booked)
		one := Sighting{
			Stamp: c.Stamp, Amount: c.Amount, Debit: c.Debit, Day: day.Format(time.DateOnly), Undated: c.Undated, Loose: s.LooseDays,
			Format: s.Format, Transaction: c.Transaction, Line: c.Line,
		}
		switch {
		case c.Undated || s.Page.Number > 0 || s.From.IsZero() || s.From.After(day):
		case s.Until.Before(day.AddDate(0, 0, 1)):
			one.Sees = startOfDay
		default:
			one.Sees = wholeDay
		}
		if one.Sees == partOfDay && c.Reference() == "" {
			// Nothing shows that another statement's like entry is this one.
			one.View = s.Digest
		}
		seen[i], lines[i] = one, fmt.Sprint(one)
	}
	view := fmt.Sprintf("%.8x", sha256.Sum256([]byte(strings.Join(slices.Sorted(slices.Values(lines)), "\n"))))
	alike := map[string]int{}
	for i, line := range lines {
		seen[i].View, seen[i].Place = view, alike[line]
		alike[line]++
	}
	return seen
}

// Booking is a sighting as release 7555c04 stored it. None is written any more.
type Booking struct {
	// Key has the reference, the time, the stamp, the amount, whether it is a debit, and a count of equal entries.
	Key   string `json:"key"`
	Stamp string `json:"stamp"`
	Debit bool   `json:"debit,omitempty"`
}

var (
	bookingKey = regexp.MustCompile(`(?s)^(.*) (\S+) \d+ (\S+) \w+ (\d+)$`)
	rowNumber  = regexp.MustCompile(`^\d{0,6}$`)
)

func (b Booking) sighting() Sighting {
	s := Sighting{Stamp: b.Stamp, Debit: b.Debit, Sees: startOfDay, View: b.Key, Undated: true}
	if m := bookingKey.FindStringSubmatch(b.Key); m != nil {
		at, err := time.Parse(time.RFC3339, m[2])
		s.Amount, _ = ParseCents(m[3])
		s.Line, s.Day, s.Undated = m[1], vilnius.Day(at).Format(time.DateOnly), err != nil
		// Keys that differ only in their count came from one statement.
		s.View = strings.TrimSuffix(b.Key, m[4])
		// Its reference may be of the transfer, of the line or only of a row, so it is no proof against a later sighting's.
		if s.Format = "booking"; rowNumber.MatchString(s.Line) {
			s.Format = s.View
		}
	}
	return s
}

// likeness is how sure it is that two sightings are of one transfer.
type likeness int

const (
	distinct likeness = iota
	// possible: nothing tells either way.
	possible
	// implied: one's statement would have listed the other too, if they were two.
	implied
	// referenced: the bank gave both one reference.
	referenced
)

func (a Sighting) likeness(b Sighting) likeness {
	differ := func(x, y string) bool { return a.Format == b.Format && x != "" && y != "" && x != y }
	shares := func(ref string) bool { return ref != "" && (ref == b.Transaction || ref == b.Line) }
	sameDay, undated := a.Day == b.Day, a.Undated || b.Undated
	switch {
	case a.View == b.View, a.Stamp != b.Stamp, a.Debit != b.Debit, differ(a.Transaction, b.Transaction),
		a.Amount != b.Amount && !shares(a.Transaction): // one file may give the amount before the commission
		return distinct
	case shares(a.Transaction) || shares(a.Line):
		if sameDay || undated {
			return referenced
		}
		return possible // some banks number each day's lines anew
	case differ(a.Line, b.Line), !sameDay && !undated && !a.mayPrecede(b) && !b.mayPrecede(a):
		return distinct
	case sameDay && (max(a.Sees, b.Sees) == wholeDay || min(a.Sees, b.Sees) == startOfDay):
		return implied
	}
	return possible
}

// mayPrecede reports whether a could be the order that b shows as booked, after a long weekend at most.
func (a Sighting) mayPrecede(b Sighting) bool {
	day, err := time.Parse(time.DateOnly, a.Day)
	return err == nil && a.Loose && !b.Loose && a.Day < b.Day && b.Day <= day.AddDate(0, 0, 4).Format(time.DateOnly)
}

// transfer is one movement of money, as all its sightings.
type transfer struct {
	sightings []Sighting
	// doubtful is set if they may be of more than one.
	doubtful bool
}

// likeness is that of the best pair of sightings, unless any pair is distinct.
func (t transfer) likeness(u transfer) (best likeness) {
	for _, a := range t.sightings {
		for _, b := range u.sightings {
			pair := a.likeness(b)
			if pair == distinct {
				return distinct
			}
			best = max(best, pair)
		}
	}
	return best
}

// transfers groups all that statements have shown of the payment, earliest first. The surest links are made first.
func (p *Payment) transfers() (all []transfer) {
	seen := slices.Clone(p.Sightings)
	for _, b := range p.Bookings {
		// A statement of that whole day has the last word on it.
		old := b.sighting()
		if !slices.ContainsFunc(p.Sightings, func(s Sighting) bool {
			return s.Sees == wholeDay && s.Day == old.Day && s.Stamp == old.Stamp && s.Debit == old.Debit
		}) {
			seen = append(seen, old)
		}
	}
	slices.SortFunc(seen, func(a, b Sighting) int {
		return cmp.Or(cmp.Compare(a.Day, b.Day), cmp.Compare(fmt.Sprint(a), fmt.Sprint(b)))
	})
	for _, s := range seen {
		all = append(all, transfer{sightings: []Sighting{s}})
	}
	for least := referenced; least > distinct; least-- {
		for i := 0; i < len(all); i++ {
			for j := i + 1; j < len(all); j++ {
				if found := all[i].likeness(all[j]); found >= least {
					all[i] = transfer{slices.Concat(all[i].sightings, all[j].sightings), all[i].doubtful || all[j].doubtful || found == possible}
					all, j = slices.Delete(all, j, j+1), i
				}
			}
		}
	}
	return all
}
