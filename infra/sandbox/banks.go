package sandbox

import (
	"crypto"
	"crypto/rsa"
	_ "embed"
	"errors"
	"net/url"
	"os"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// BanksEntry describes the simulated banks that take a signed request. They sign with the key of
// the BANK-01 bank, and expect requests under the platform's.
type BanksEntry struct {
	Banklink ContractEntry `json:"banklink"`
	Citadele ContractEntry `json:"citadele"`
}

// ContractEntry describes a bank, and what it calls the platform.
type ContractEntry struct {
	BankEntry
	ClientID string `json:"client_id"`
}

func prepareBanks(dir string, sites Sites) (BanksEntry, error) {
	entry := func(id, path, code, clientID string) ContractEntry {
		return ContractEntry{ClientID: clientID, BankEntry: BankEntry{
			ID:          id,
			Code:        code,
			LoginURL:    sites.Bank + path,
			CallbackURL: sites.Platform + topology.Fill(topology.CallbackPath, id),
			KeyFiles:    keyFiles(dir, "bank"),
		}}
	}
	return BanksEntry{
		Banklink: entry("sandbox-banklink", banklinkPath, "SANDBOX", "VARTAI"),
		Citadele: entry("sandbox-citadele", citadelePath, "99990", "99991"),
	}, nil
}

// teller is what both banks have. They keep no state: the request comes again with the choice
// of customer, and is verified again.
type teller struct {
	key        crypto.Signer
	clientKeys []*rsa.PublicKey
	now        func() time.Time
}

func addBanks(mux *pages) error {
	key, keyErr := mux.Bank.Signer()
	own, ownErr := readBankPin(mux.Bank.Certificate)
	platform, platformErr := readBankPin(mux.PlatformCertificate)
	if err := errors.Join(keyErr, ownErr, platformErr); err != nil {
		return err
	}
	t := teller{key, []*rsa.PublicKey{platform.Key}, mux.now}
	mux.page("POST "+banklinkPath, banklinkBank{t, mux.Banks.Banklink}.serve)
	mux.page("POST "+citadelePath, citadeleBank{t, mux.Banks.Citadele, own.Certificate}.serve)
	addPayBank(mux, t)
	return nil
}

func readBankPin(path string) (keys.Pinned, error) {
	file, err := os.ReadFile(path) //nolint:gosec // the sandbox's own file
	if err != nil {
		return keys.Pinned{}, err
	}
	return keys.ParsePinned(file)
}

// tellerView is the page on which one chooses a customer, and how the bank answers.
type tellerView struct {
	Citadele bool
	Action   string
	Request  url.Values
	People   []Person
}

//go:embed banks.html
var tellerHTML string

// An answer by GET is a redirect to the platform, which form-action would stop.
var tellerPage = web.NewExitPage[tellerView](tellerHTML)

// ask shows the page, in the language that the request named.
func (teller) ask(v *web.Visit, english bool, view tellerView) error {
	if v.Language = lang.Lithuanian; english {
		v.Language = lang.English
	}
	view.Action, view.Request, view.People = v.Request.URL.Path, v.Request.PostForm, People
	return tellerPage.Show(v, view)
}

// chosen returns the customer, another whose code a tampered answer gets, and the answer's time.
func (t teller) chosen(v *web.Visit) (customer, other Person, at time.Time, err error) {
	i := slices.IndexFunc(People, func(p Person) bool { return p.Login == v.Field("person") })
	if i < 0 {
		return customer, other, at, fault.BadRequest.Saying("the bank has no such customer")
	}
	if at = t.now(); v.Field("answer") == "late" {
		at = at.Add(-3 * time.Hour)
	}
	return People[i], People[(i+1)%len(People)], at, nil
}

func (teller) answer(v *web.Visit, returnURL string, reply url.Values) error {
	if v.Field("answer") == "get" {
		return v.Redirect(returnURL + "?" + reply.Encode())
	}
	return v.HandOver(web.HandOver{To: lang.Text{LT: "Vartai"}, Action: returnURL, Fields: reply})
}
