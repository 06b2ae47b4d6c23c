package provider

import (
	"encoding/base64"
	"errors"
	"fmt"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	eidaswire "github.com/vartai-gateway/vartai/shared/signin/provider/eidas"
)

// eidasConnector signs people in through the national eIDAS connector. It stores nothing: the
// state, the nonce and the PKCE verifier all follow from the attempt.
type eidasConnector struct{ client *eidaswire.Client }

func eidas(w World) Providers {
	settings, id := w.Config.EIDAS, string(signin.EIDAS)
	if settings == nil {
		return nil
	}
	secret, err := settings.ClientSecret.Secret()
	if err == nil && secret == "" {
		err = errors.New("no secret is in the file")
	}
	if err != nil {
		w.Check(fmt.Errorf("eidas.client_secret: %w", err))
		return nil
	}
	client := eidaswire.New(eidaswire.Settings{
		Issuer: settings.Issuer, ClientID: settings.ClientID, ClientSecret: secret,
		RedirectURL: w.Config.PublicURL + topology.Fill(topology.CallbackPath, id),
		Scopes:      settings.Scopes, Claims: eidaswire.ClaimNames(settings.Claims), PlainLevels: settings.PlainLevels,
	}, w.HTTP, w.Now)
	return Providers{{Connector: eidasConnector{client}, ID: id, Means: signin.EIDAS, Name: web.Label(id), Assurance: signin.High}}
}

func (c eidasConnector) Begin(v *web.Visit, attempt Attempt) error {
	locales := string(v.Language)
	if v.Language != lang.English {
		locales += " " + string(lang.English)
	}
	to, err := c.client.SignInURL(v.Context(), eidasSecrets(attempt), attempt.Least, locales)
	if err != nil {
		return eidasFault(err)
	}
	return v.Redirect(to)
}

func (c eidasConnector) Finish(v *web.Visit, attempt Attempt) (*Proof, error) {
	v.Here = "" // the code works once, so this address cannot show an error again in another language
	who, err := c.client.Redeem(v.Context(), eidasSecrets(attempt), v.Request.URL.Query())
	if err != nil {
		return nil, eidasFault(err)
	}
	person := signin.Facts{
		signin.EIDASCode: who.Identifier,
		signin.FirstName: who.FirstName,
		signin.LastName:  who.LastName,
		signin.Birthday:  who.Birthday.Format(time.DateOnly),
	}
	if who.Nationality != "" {
		person[signin.Nationality] = who.Nationality
	}
	return &Proof{Identity: signin.Identity{Means: signin.EIDAS, Assurance: who.Level, Person: person}}, nil
}

func eidasSecrets(attempt Attempt) eidaswire.Secrets {
	secret := func(purpose string) string { return base64.RawURLEncoding.EncodeToString(attempt.Secret(purpose)) }
	return eidaswire.Secrets{State: secret("eidas state"), Nonce: secret("eidas nonce"), Verifier: secret("eidas verifier")}
}

func eidasFault(err error) error {
	kind := fault.ProviderDown
	switch {
	case errors.Is(err, eidaswire.ErrDenied):
		kind = fault.NotConfirmed
	case errors.Is(err, eidaswire.ErrLevelUnmet):
		kind = fault.AssuranceTooLow
	case errors.Is(err, eidaswire.ErrStale):
		kind = fault.AnswerStale
	case errors.Is(err, eidaswire.ErrForged):
		kind = fault.AnswerForged
	case errors.Is(err, eidaswire.ErrMalformed):
		kind = fault.AnswerMalformed
	}
	return kind.Because(fmt.Errorf("eIDAS: %w", err))
}
