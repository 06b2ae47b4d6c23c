// Package cardissuer issues smart cards, and stands in for their reader.
package cardissuer

import (
	"crypto/x509/pkix"
	"encoding/asn1"
	"time"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/authority"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// CardsPeer is the name under which the cards' OCSP responders can be told to fail.
const CardsPeer = "cards"

const cardReaderPath = sandbox.StartPath + "cards/"

// Prepare makes the cards' authorities.
func Prepare(dir string, sites sandbox.Sites) (sandbox.CardsEntry, error) {
	var residents []sandbox.Cardholder
	for _, p := range sandbox.People {
		residents = append(residents, sandbox.Cardholder{
			Login: p.Login, FirstName: p.FirstName, LastName: p.LastName, SerialNumber: "PNOLT-" + p.PersonalCode,
		})
	}
	employee := sandbox.Cardholder{Login: "ula", FirstName: "Ūla", LastName: "Bandymaitė", SerialNumber: "VT0000001"}
	eResident := sandbox.Cardholder{
		Login: "olena", FirstName: "Olena", LastName: "Vyhadana", SerialNumber: "90000000001",
		Nationality: "UA", Birthday: time.Date(1990, time.March, 8, 12, 0, 0, 0, time.UTC),
	}
	card := func(means signin.Means, holders ...sandbox.Cardholder) sandbox.CardEntry {
		return sandbox.CardEntry{ID: string(means), Name: means.Label(), Means: means, Assurance: signin.High, Holders: holders}
	}
	token := sandbox.CardEntry{
		ID: "usb-token", Name: lang.Text{LT: "USB laikmena", EN: "USB token"},
		Means: signin.SignatureProvider, Assurance: signin.Substantial, Holders: residents,
	}
	cards := sandbox.CardsEntry{
		card(signin.IdentityCard, residents...), card(signin.EmployeeCard, employee), card(signin.EResidentCard, eResident), token,
	}
	for i := range cards {
		c := &cards[i]
		c.ReaderURL, c.CallbackURL = sites.Bank+cardReaderPath+c.ID, sites.Platform+topology.Fill(topology.CallbackPath, c.ID)
		var err error
		if c.Issuer, err = authority.Ensure(dir, c.ID+"-ca"); err != nil {
			return nil, err
		}
	}
	return cards, nil
}

// Add serves the reader and the authorities' responders.
func Add(mux *sandbox.Server) error {
	issuers := make([]*authority.Authority, len(mux.Cards))
	for i, card := range mux.Cards {
		var err error
		if issuers[i], err = authority.Add(mux, CardsPeer, card.Issuer); err != nil {
			return err
		}
	}
	for i, card := range mux.Cards {
		r := cardReader{CardEntry: card, origin: mux.URL, issuer: issuers[i], otherIssuer: issuers[(i+1)%len(issuers)]}
		mux.Page("GET "+cardReaderPath+card.ID, r.show)
		mux.Page("POST "+cardReaderPath+card.ID, r.sign)
	}
	return nil
}

// extensionsOf states the birthday and the nationality, if the card has them, as RFC 3739 does.
func extensionsOf(h sandbox.Cardholder) ([]pkix.Extension, error) {
	if h.Nationality == "" {
		return nil, nil
	}
	type attribute struct {
		Type   asn1.ObjectIdentifier
		Values []asn1.RawValue `asn1:"set"`
	}
	der, err := asn1.Marshal([]attribute{
		{
			asn1.ObjectIdentifier{1, 3, 6, 1, 5, 5, 7, 9, 1},
			[]asn1.RawValue{{Tag: asn1.TagGeneralizedTime, Bytes: []byte(h.Birthday.Format("20060102150405Z"))}},
		},
		{asn1.ObjectIdentifier{1, 3, 6, 1, 5, 5, 7, 9, 4}, []asn1.RawValue{{Tag: asn1.TagPrintableString, Bytes: []byte(h.Nationality)}}},
	})
	return []pkix.Extension{{Id: asn1.ObjectIdentifier{2, 5, 29, 9}, Value: der}}, err
}
