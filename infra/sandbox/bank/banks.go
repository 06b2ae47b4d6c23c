package bank

import (
	"crypto"
	"crypto/rsa"
	_ "embed"
	"errors"
	"net/url"
	"os"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// Prepare makes the keys of the Banklink and Citadele banks.
func Prepare(dir string, sites sandbox.Sites) (sandbox.BanksEntry, error) {
	entry := func(id, path, code, clientID string) sandbox.ContractEntry {
		return sandbox.ContractEntry{ClientID: clientID, BankEntry: sandbox.BankEntry{
			ID:          id,
			Code:        code,
			LoginURL:    sites.Bank + path,
			CallbackURL: sites.Platform + topology.Fill(topology.CallbackPath, id),
			KeyFiles:    sandbox.KeyFilesOf(dir, "bank"),
		}}
	}
	return sandbox.BanksEntry{
		Banklink: entry("sandbox-banklink", banklinkPath, "SANDBOX", "VARTAI"),
		Citadele: entry("sandbox-citadele", citadelePath, "99990", "99991"),
	}, nil
}

// loginForm is what both banks have. They keep no state: the request comes again with the choice
// of customer, and is verified again.
type loginForm struct {
	key        crypto.Signer
	clientKeys []*rsa.PublicKey
	now        func() time.Time
}

// AddOthers serves those banks.
func AddOthers(mux *sandbox.Server) error {
	key, keyErr := mux.Bank.Signer()
	own, ownErr := readBankPin(mux.Bank.Certificate)
	platform, platformErr := readBankPin(mux.PlatformCertificate)
	if err := errors.Join(keyErr, ownErr, platformErr); err != nil {
		return err
	}
	t := loginForm{key, []*rsa.PublicKey{platform.Key}, mux.Now}
	mux.Page("POST "+banklinkPath, banklinkBank{t, mux.Banks.Banklink}.serve)
	mux.Page("POST "+citadelePath, citadeleBank{t, mux.Banks.Citadele, own.Certificate}.serve)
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

// loginView is the page on which one chooses a customer, and how the bank answers.
type loginView struct {
	Citadele bool
	Action   string
	Request  url.Values
	People   []sandbox.Person
}

//go:embed banks.html
var loginHTML string

// An answer by GET is a redirect to the platform, which form-action would stop.
var loginPage = web.NewExitPage[loginView](loginHTML)

// ask shows the page, in the language that the request named.
func (loginForm) ask(v *web.Visit, english bool, view loginView) error {
	if v.Language = lang.Lithuanian; english {
		v.Language = lang.English
	}
	view.Action, view.Request, view.People = v.Request.URL.Path, v.Request.PostForm, sandbox.People
	return loginPage.Show(v, view)
}

// chosen returns the customer, another whose code a tampered answer gets, and the answer's time.
func (t loginForm) chosen(v *web.Visit) (customer, other sandbox.Person, at time.Time, err error) {
	i := slices.IndexFunc(sandbox.People, func(p sandbox.Person) bool { return p.Login == v.Field("person") })
	if i < 0 {
		return customer, other, at, fault.BadRequest.Saying("the bank has no such customer")
	}
	if at = t.now(); v.Field("answer") == "late" {
		at = at.Add(-3 * time.Hour)
	}
	return sandbox.People[i], sandbox.People[(i+1)%len(sandbox.People)], at, nil
}

func (loginForm) answer(v *web.Visit, returnURL string, reply url.Values) error {
	if v.Field("answer") == "get" {
		return v.Redirect(returnURL + "?" + reply.Encode())
	}
	return v.HandOver(web.HandOver{To: lang.Text{LT: "Vartai"}, Action: returnURL, Fields: reply})
}
