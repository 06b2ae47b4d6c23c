package admin

import (
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/functions/admin/payments"
	paymentconfig "github.com/vartai-gateway/vartai/shared/payment/config"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

const (
	partnersPath = topology.AdminPath + "partners"
	// expiryWarning is time enough to get a new certificate from a partner.
	expiryWarning = 30 * 24 * time.Hour
)

// addPartners shows who the config trusts. Only the config can change that.
func (f *function) addPartners() {
	title := console.T("Paslaugos, bankai ir sutartys", "Services, banks and contracts")
	f.Menu(console.Services, title, partnersPath)
	f.Resource("PARTNER").Get(partnersPath, console.Rights{staff.IntServiceView}, func(*console.Visit) (console.Reply, error) {
		return console.Screen{Title: title, Sections: append(f.partnerSections(), f.partnerCertificates())}, nil
	})
}

func (f *function) partnerSections() []console.Section {
	columns := func(own ...lang.Text) []lang.Text {
		return append([]lang.Text{console.WordName, console.WordID}, own...)
	}
	row := func(name lang.Text, id string, own ...console.Cell) []console.Cell {
		return append([]console.Cell{console.Phrase(name), console.Code(id)}, own...)
	}
	address := console.T("Adresas", "Address")
	return []console.Section{
		console.TableSection("services", console.T("Paslaugos", "Services"),
			columns(console.T("Prisijungimo būdai", "Providers"), address), f.SignInConfig.Services,
			func(s signinconfig.Service) []console.Cell {
				return row(s.Name, s.PID, console.WordsCell(s.Providers), console.Code(s.PostbackURL))
			}),
		console.TableSection("banks", console.T("Prisijungimo bankai", "Sign-in banks"),
			columns(console.T("Protokolas", "Protocol"), address), f.SignInConfig.Banks,
			func(b signinconfig.Bank) []console.Cell {
				return row(b.Name, b.ID, console.Text(string(b.Protocol)), console.Code(b.LoginURL))
			}),
		console.TableSection("contracts", console.T("Mokėjimų sutartys", "Payment contracts"),
			columns(payments.PaymentReceiver, payments.PaymentAccount), f.PaymentConfig.Contracts,
			func(k paymentconfig.Contract) []console.Cell {
				return row(k.Name, k.PID, console.Text(k.Receiver.Name), console.Code(string(k.Receiver.IBAN)))
			}),
		console.TableSection("payment-banks", console.T("Mokėjimų bankai", "Payment banks"),
			columns(console.T("Komisinis mokestis", "Commission"), address), f.PaymentConfig.PaymentBanks,
			func(b paymentconfig.PaymentBank) []console.Cell {
				return row(b.Name, b.ID, console.Text(b.Commission.String()), console.Code(b.URL))
			}),
	}
}

// partnerCertificates lists the soonest to expire first. A bare key never does.
func (f *function) partnerCertificates() console.Section {
	type dated struct {
		owner   config.Owner
		key     string
		expires time.Time
	}
	var all []dated
	for owner, c := range f.App.Config.AllCertificates() {
		if c.Certificate != nil {
			all = append(all, dated{owner, keys.Fingerprint(c.Key), c.Certificate.NotAfter})
		}
	}
	slices.SortStableFunc(all, func(a, b dated) int { return a.expires.Compare(b.expires) })
	columns := []lang.Text{
		console.T("Savininkas", "Owner"), console.T("Rakto atspaudas", "Key fingerprint"),
		console.T("Galioja iki", "Valid until"), console.WordState,
	}
	return console.TableSection("certificates", console.T("Sertifikatai", "Certificates"), columns, all, func(d dated) []console.Cell {
		owner := console.Cell{Text: console.Plain(d.owner.ID), Hint: console.Plain(d.owner.Kind)}
		return []console.Cell{owner, console.Code(d.key), console.Time(d.expires), certificateState(d.expires.Sub(f.App.Now()))}
	})
}

func certificateState(left time.Duration) console.Cell {
	switch {
	case left < 0:
		return console.Badge(console.Bad, console.T("Nebegalioja", "Expired"))
	case left < expiryWarning:
		return console.Badge(console.Caution, console.T("Netrukus baigs galioti", "Expires soon"))
	}
	return console.Badge(console.Good, console.T("Galioja", "Valid"))
}
