package sandbox

import (
	"crypto/x509/pkix"
	"encoding/asn1"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// CardsPeer is the name under which the cards' OCSP responders can be told to fail.
const CardsPeer = "cards"

const cardReaderPath = StartPath + "cards/"

// CardsEntry describes the simulated cards.
type CardsEntry []CardEntry

// CardEntry describes one kind of card, and the authority that issues it.
type CardEntry struct {
	ID          string           `json:"id"`
	Name        lang.Text        `json:"name"`
	Means       signin.Means     `json:"means"`
	Assurance   signin.Assurance `json:"assurance"`
	ReaderURL   string           `json:"reader_url"`
	CallbackURL string           `json:"callback_url"`
	Issuer      KeyFiles         `json:"issuer"`
	Holders     []Cardholder     `json:"holders"`
}

// Cardholder is a fictional person with a card.
type Cardholder struct {
	Login        string `json:"login"`
	FirstName    string `json:"first_name"`
	LastName     string `json:"last_name"`
	SerialNumber string `json:"serial_number"`
	// Nationality and Birthday are on the e-resident card alone.
	Nationality string    `json:"nationality,omitempty"`
	Birthday    time.Time `json:"birthday,omitzero"`
}

func prepareCards(dir string, sites Sites) (CardsEntry, error) {
	var residents []Cardholder
	for _, p := range People {
		residents = append(residents, Cardholder{Login: p.Login, FirstName: p.FirstName, LastName: p.LastName, SerialNumber: "PNOLT-" + p.PersonalCode})
	}
	employee := Cardholder{Login: "ula", FirstName: "Ūla", LastName: "Bandymaitė", SerialNumber: "VT0000001"}
	eResident := Cardholder{
		Login: "olena", FirstName: "Olena", LastName: "Vyhadana", SerialNumber: "90000000001",
		Nationality: "UA", Birthday: time.Date(1990, time.March, 8, 12, 0, 0, 0, time.UTC),
	}
	card := func(means signin.Means, holders ...Cardholder) CardEntry {
		return CardEntry{ID: string(means), Name: means.Label(), Means: means, Assurance: signin.High, Holders: holders}
	}
	token := CardEntry{
		ID: "usb-token", Name: lang.Text{LT: "USB laikmena", EN: "USB token"},
		Means: signin.SignatureProvider, Assurance: signin.Substantial, Holders: residents,
	}
	cards := CardsEntry{card(signin.IdentityCard, residents...), card(signin.EmployeeCard, employee), card(signin.EResidentCard, eResident), token}
	for i := range cards {
		c := &cards[i]
		c.ReaderURL, c.CallbackURL = sites.Bank+cardReaderPath+c.ID, sites.Platform+topology.Fill(topology.CallbackPath, c.ID)
		var err error
		if c.Issuer, err = ensureAuthority(dir, c.ID+"-ca"); err != nil {
			return nil, err
		}
	}
	return cards, nil
}

func addCards(mux *pages) error {
	issuers := make([]*authority, len(mux.Cards))
	for i, card := range mux.Cards {
		var err error
		if issuers[i], err = addAuthority(mux, CardsPeer, card.Issuer); err != nil {
			return err
		}
	}
	for i, card := range mux.Cards {
		r := cardReader{CardEntry: card, origin: mux.URL, issuer: issuers[i], otherIssuer: issuers[(i+1)%len(issuers)]}
		mux.page("GET "+cardReaderPath+card.ID, r.show)
		mux.page("POST "+cardReaderPath+card.ID, r.sign)
	}
	return nil
}

// extensions states the birthday and the nationality, if the card has them, as RFC 3739 does.
func (h Cardholder) extensions() ([]pkix.Extension, error) {
	if h.Nationality == "" {
		return nil, nil
	}
	type attribute struct {
		Type   asn1.ObjectIdentifier
		Values []asn1.RawValue `asn1:"set"`
	}
	der, err := asn1.Marshal([]attribute{
		{asn1.ObjectIdentifier{1, 3, 6, 1, 5, 5, 7, 9, 1}, []asn1.RawValue{{Tag: asn1.TagGeneralizedTime, Bytes: []byte(h.Birthday.Format("20060102150405Z"))}}},
		{asn1.ObjectIdentifier{1, 3, 6, 1, 5, 5, 7, 9, 4}, []asn1.RawValue{{Tag: asn1.TagPrintableString, Bytes: []byte(h.Nationality)}}},
	})
	return []pkix.Extension{{Id: asn1.ObjectIdentifier{2, 5, 29, 9}, Value: der}}, err
}
