package statement

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

var (
	// The limit allows for a file of 64 MiB that is all one batch. Other entries are read one at a time.
	xmlOptions    = xmldoc.Options{SkipInstructions: true, MaxNodes: 5_000_000, Charset: "windows-1257"}
	camtNamespace = regexp.MustCompile(`camt\.05[234]\.`)
	// camtFormats is by the element that holds one account's entries.
	camtFormats = map[string]string{"Rpt": "camt.052", "Stmt": "camt.053", "Ntfctn": "camt.054"}
)

func (r *reading) camt(raw []byte) error {
	var limit error
	ledgers, known := map[*etree.Element]*ledger{}, len(r.ledgers)
	of := func(el *etree.Element) *ledger {
		if ledgers[el] == nil {
			ledgers[el] = r.open(camtFormats[el.Tag])
		}
		return ledgers[el]
	}
	opts := xmlOptions
	// Each entry and each account is read as soon as it ends.
	opts.Take = func(el *etree.Element) bool {
		isEntry := el.Tag == "Ntry" && el.Parent() != nil && camtFormats[el.Parent().Tag] != ""
		if !isEntry && (camtFormats[el.Tag] == "" || el.Parent() == nil) {
			return false
		}
		switch limit = r.withinLimits(); {
		case limit != nil:
		case isEntry:
			r.camtEntry(of(el.Parent()), el)
		default:
			r.camtAccount(of(el), el)
		}
		return true
	}
	root, err := xmldoc.Parse(raw, opts)
	switch {
	case err != nil || limit != nil:
		return cmp.Or(err, limit)
	case root.Tag != "Document" || !camtNamespace.MatchString(root.NamespaceURI()):
		return fmt.Errorf("not a camt.052, camt.053 or camt.054 statement: the root is %.40s in %.80q", root.Tag, root.NamespaceURI())
	case len(r.ledgers) == known:
		return fmt.Errorf("the %s holds no Stmt, Rpt or Ntfctn", root.Tag)
	}
	return nil
}

// find returns the element at the first of the paths that has any text. Versions differ in where things are.
func find(el *etree.Element, paths ...string) *etree.Element {
	for _, path := range paths {
		found := el
		for name := range strings.SplitSeq(path, "/") {
			if found != nil {
				found = found.SelectElement(name)
			}
		}
		if text(found) != "" {
			return found
		}
	}
	return nil
}

func text(el *etree.Element) string {
	if el == nil {
		return ""
	}
	return strings.TrimSpace(el.Text())
}

func first(el *etree.Element, paths ...string) string { return text(find(el, paths...)) }

func code(el *etree.Element, paths ...string) string { return strings.ToUpper(first(el, paths...)) }

func isTrue(el *etree.Element, path string) bool {
	return code(el, path) == "TRUE" || code(el, path) == "1"
}

func (r *reading) camtAccount(l *ledger, el *etree.Element) {
	l.name, l.id = first(el, "Acct/Id/IBAN", "Acct/Id/Othr/Id"), first(el, "Id")
	if l.Account = payment.PlainIBAN(first(el, "Acct/Id/IBAN")); l.Account == "" {
		l.Account = findIBAN(l.name)
	}
	closed := camtBalances(l, el)
	camtTotals(l, el.SelectElement("TxsSummry"))
	// XXX is ISO 4217 for an account in several currencies.
	if stated := payment.Currency(code(el, "Acct/Ccy")); len(l.balances) <= 1 && stated != "XXX" {
		for only := range l.balances {
			stated = cmp.Or(stated, only)
		}
		l.Currency = stated
	}

	header := el.Parent().SelectElement("GrpHdr")
	// A notification tells of some entries, and so does a report that states no period.
	l.whole = el.Tag == "Stmt"
	if period := el.SelectElement("FrToDt"); period != nil && el.Tag != "Ntfctn" {
		created, _ := isoTime(cmp.Or(first(el, "CreDtTm"), first(header, "CreDtTm")))
		if err := camtPeriod(l, period, created, closed); err != nil {
			r.warn("%.34s: išrašo laikotarpio nepavyko perskaityti (%s).", "%.34s: the statement's period cannot be read: %s.", l.name, err.Error())
		}
	}

	paging := cmp.Or(find(el, el.Tag+"Pgntn/PgNb"), find(header, "MsgPgntn/PgNb"))
	if number, err := strconv.ParseUint(text(paging), 10, 17); err == nil && (number > 1 || !isTrue(paging.Parent(), "LastPgInd")) {
		// Banks differ in which identifiers the pages share. They all share the period, and roughly the time that ends it.
		set := cmp.Or(first(el, "FrToDt/FrDtTm")+first(el, "FrToDt/ToDtTm"), first(el, "ElctrncSeqNb"), l.id)
		digest := sha256.Sum256(fmt.Appendln(nil, l.Format, l.Account, code(el, "Acct/Ccy"), set, l.Until.Truncate(10*time.Minute).Unix()))
		l.Page = payment.Page{Set: fmt.Sprintf("%.16x", digest), Number: max(int(number), 1), Last: isTrue(paging.Parent(), "LastPgInd")}
	}
}

// camtPeriod ends the period no later than the statement was made. closed is the day of the closing balance.
func camtPeriod(l *ledger, period *etree.Element, created, closed time.Time) error {
	from, err := isoTime(first(period, "FrDtTm"))
	if err != nil {
		return fmt.Errorf("FrDtTm %w", err)
	}
	to, err := isoTime(first(period, "ToDtTm"))
	if err != nil {
		return fmt.Errorf("ToDtTm %w", err)
	}
	l.From, l.Until = from, to.Truncate(time.Second).Add(time.Second)
	// An end at midnight means that day, unless the balance shows that it means the one before.
	if hour, minute, second := to.Clock(); hour+minute+second == 0 || to.Equal(vilnius.Day(to)) {
		if l.Until = to; closed.IsZero() || !closed.Before(vilnius.Day(to)) {
			l.Until = to.AddDate(0, 0, 1)
		}
	}
	if created.After(from) && created.Before(l.Until) {
		l.Until = created.Truncate(time.Second).Add(time.Second)
	}
	return nil
}

// camtBalances returns the day of the closing balance, if there is one.
func camtBalances(l *ledger, el *etree.Element) (closed time.Time) {
	for _, balance := range el.SelectElements("Bal") {
		amount, currency, err := camtAmount(find(balance, "Amt"))
		if err != nil {
			continue
		}
		if code(balance, "CdtDbtInd") == "DBIT" {
			amount = -amount
		}
		switch b, kind := l.balance(currency), code(balance, "Tp/CdOrPrtry/Cd"); {
		case kind == "OPBD", (kind == "PRCD" || kind == "ITBD") && b.opening == nil:
			b.opening = &amount
		case kind == "CLBD":
			b.closing = &amount
			closed, _ = isoTime(first(balance, "Dt/Dt", "Dt/DtTm"))
		case kind == "ITBD" && closed.IsZero():
			b.closing = &amount
		}
	}
	return closed
}

func camtTotals(l *ledger, summary *etree.Element) {
	for _, t := range []struct {
		path       string
		count, sum *measure
	}{{"TtlNtries", lineCount, lineSum}, {"TtlCdtNtries", creditCount, creditSum}, {"TtlDbtNtries", debitCount, debitSum}} {
		if count, err := strconv.Atoi(first(summary, t.path+"/NbOfNtries")); err == nil {
			l.stated = append(l.stated, total{t.count, strconv.Itoa(count)})
		}
		if sum, err := decimal(first(summary, t.path+"/Sum")); err == nil {
			l.stated = append(l.stated, total{t.sum, sum.String()})
		}
	}
	if net, err := decimal(first(summary, "TtlNtries/TtlNetNtry/Amt", "TtlNtries/TtlNetNtryAmt")); err == nil {
		if code(summary, "TtlNtries/TtlNetNtry/CdtDbtInd", "TtlNtries/CdtDbtInd") == "DBIT" {
			net = -net
		}
		l.stated = append(l.stated, total{netSum, net.String()})
	}
}
