package signinpages

import (
	"crypto/hmac"
	"crypto/sha256"
	_ "embed"
	"encoding/hex"
	"encoding/json"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
)

type reviewView struct {
	signin.Offer
	Service, Institution lang.Text
	Name                 string
	Role                 signin.Role
	Shown                string
	MayRemember          bool
	// Withheld is for the sandbox alone.
	Withheld []signin.Withheld
	// ChooseRole is empty if there is no other role to choose.
	Decide, ChooseAgain, ChooseRole string
}

//go:embed review.html
var reviewHTML string

var reviewPage = web.NewPage[reviewView](reviewHTML + roleNameHTML)

func (f *function) showReview(v *web.Visit, service *signinconfig.Service, t signin.Ticket) error {
	offer := service.Policy().Offer(t.Request, *t.Identity, *t.Role)
	view := reviewView{
		Offer:       offer,
		Service:     service.Name,
		Institution: f.Config.InstitutionOf(service).Name,
		Name:        t.Identity.Person.Name(),
		Role:        *t.Role,
		Shown:       fingerprint(t, offer),
		MayRemember: t.MayRemember(),
		Decide:      topology.Fill(topology.DecidePath, t.Ref()),
		ChooseAgain: topology.Fill(topology.ChoosePath, t.Ref()),
	}
	if service.Policy().OffersOtherRoles(t.Request) && !t.Identity.HasOneRole() {
		view.ChooseRole = topology.Fill(topology.RolePath, t.Ref())
	}
	if f.Config.Sandbox {
		view.Withheld = service.Policy().Withheld(t)
	}
	return reviewPage.Show(v, view)
}

// fingerprint ties a decision to the page it was made on. If another tab or a change of settings
// has altered the offer since, the person sees the review again. No other site can compute it.
func fingerprint(t signin.Ticket, offer signin.Offer) string {
	mac := hmac.New(sha256.New, []byte(t.Attempt.ID))
	mac.Write([]byte(t.Role.Key()))
	_ = json.NewEncoder(mac).Encode(offer) // plain data into a hash cannot fail
	return hex.EncodeToString(mac.Sum(nil)[:16])
}
