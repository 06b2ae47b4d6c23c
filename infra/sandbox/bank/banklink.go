package bank

import (
	"crypto/rand"
	"maps"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/banklinkauth"
)

const banklinkPath = sandbox.StartPath + "banklink/login"

// banklinkBank answers all four sign-in requests, in either version of the standard dialect.
type banklinkBank struct {
	loginForm
	sandbox.ContractEntry
}

func (b banklinkBank) serve(v *web.Visit) error {
	contract := banklinkauth.Contract{
		Dialect: banklink.Dialect{Version: banklink.Version(v.Field("VK_VERSION")), CharsetField: "VK_ENCODING"},
		BankID:  b.Code,
	}
	request, err := contract.Verify(v.Request.PostForm, b.clientKeys, slices.Sorted(maps.Keys(banklinkauth.Replies))...)
	if err != nil {
		return fault.BadRequest.Saying(err.Error())
	}
	if request.Fields["VK_SND_ID"] != b.ClientID {
		return fault.BadRequest.Saying("the bank has no contract with that VK_SND_ID")
	}
	if v.Field("person") == "" {
		return b.ask(v, v.Field("VK_LANG") == banklink.Languages[lang.English], loginView{})
	}

	p, other, at, err := b.chosen(v)
	if err != nil {
		return err
	}
	customer := banklinkauth.Customer{Code: signin.PersonalCode(p.PersonalCode), Name: p.FirstName + " " + p.LastName}
	if v.Field("answer") == "company" {
		customer.CompanyCode, customer.CompanyName = sandbox.Company.Code, sandbox.Company.Name
	}
	fields := contract.ReplyFields(request.Fields, customer, at)
	if customer.CompanyCode != "" {
		fields["VK_OTHER"] = "OWNER_ID:" + sandbox.Company.Code + ";OWNER_NAME:" + sandbox.Company.Name
	}
	// Otherwise two replies with no nonce in one second would be identical, and the second a replay.
	fields["VK_USER"] = rand.Text()[:16]
	if v.Field("answer") == "misdirected" {
		fields["VK_NONCE"], fields["VK_RID"] = rand.Text(), rand.Text()
	}
	reply, err := contract.Sign(banklinkauth.Replies[request.Service], fields, b.key)
	if err != nil {
		return err
	}
	if v.Field("answer") == "tampered" {
		for name := range reply {
			reply.Set(name, strings.ReplaceAll(reply.Get(name), p.PersonalCode, other.PersonalCode))
		}
	}
	return b.answer(v, request.Fields["VK_RETURN"], reply)
}
