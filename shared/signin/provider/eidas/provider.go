package eidas

import (
	"encoding/base64"
	"errors"
	"fmt"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/provider"
)

// eidasConnector signs people in through the national eIDAS connector. It stores nothing: the
// state, the nonce and the PKCE verifier all follow from the attempt.
type eidasConnector struct{ client *Client }

// Providers returns eIDAS, if the config has it.
func Providers(w provider.World) provider.List {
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
	client := New(Settings{
		Issuer: settings.Issuer, ClientID: settings.ClientID, ClientSecret: secret,
		RedirectURL: w.Config.PublicURL + topology.Fill(topology.CallbackPath, id),
		Scopes:      settings.Scopes, Claims: ClaimNames(settings.Claims), PlainLevels: settings.PlainLevels,
	}, w.HTTP, w.Now)
	return provider.List{{Connector: eidasConnector{client}, ID: id, Means: signin.EIDAS, Name: signin.EIDAS.Label(), Assurance: signin.High}}
}

func (c eidasConnector) Begin(v *web.Visit, attempt provider.Attempt) error {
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

func (c eidasConnector) Finish(v *web.Visit, attempt provider.Attempt) (*provider.Proof, error) {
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
	return &provider.Proof{Identity: signin.Identity{Means: signin.EIDAS, Assurance: who.Level, Person: person}}, nil
}

func eidasSecrets(attempt provider.Attempt) Secrets {
	secret := func(purpose string) string { return base64.RawURLEncoding.EncodeToString(attempt.Secret(purpose)) }
	return Secrets{State: secret("eidas state"), Nonce: secret("eidas nonce"), Verifier: secret("eidas verifier")}
}

func eidasFault(err error) error {
	kind := signin.ErrProviderDown
	switch {
	case errors.Is(err, ErrDenied):
		kind = signin.ErrNotConfirmed
	case errors.Is(err, ErrLevelUnmet):
		kind = signin.ErrAssuranceTooLow
	case errors.Is(err, ErrStale):
		kind = signin.ErrAnswerStale
	case errors.Is(err, ErrForged):
		kind = signin.ErrAnswerForged
	case errors.Is(err, ErrMalformed):
		kind = signin.ErrAnswerMalformed
	}
	return kind.Because(fmt.Errorf("eIDAS: %w", err))
}
