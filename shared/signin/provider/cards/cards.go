// Package cards signs people in with a smart card or a USB token, through Web eID.
package cards

import (
	"context"
	_ "embed"
	"encoding/base64"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/provider"
	"github.com/vartai-gateway/vartai/shared/signin/provider/cards/webeid"
	"github.com/vartai-gateway/vartai/shared/signin/provider/pki"
)

// cardNonceLife is how long after its page was shown a card's answer counts.
const cardNonceLife = 5 * time.Minute

// cardConnector signs people in with a smart card or a USB token, through Web eID. The attempt's
// note is the time at which its nonce runs out.
type cardConnector struct {
	card     *signinconfig.Card
	origin   string
	verifier pki.Verifier
	now      func() time.Time
}

// Providers returns one for each kind of card in the config.
func Providers(w provider.World) provider.List {
	origin := w.Config.PublicURL
	if strings.HasPrefix(origin, "https:") {
		origin = strings.TrimSuffix(origin, ":443") // as browsers write it
	}
	var all provider.List
	for i := range w.Config.Cards {
		card := &w.Config.Cards[i]
		all = append(all, provider.Provider{
			Connector: cardConnector{card, origin, pki.Verifier{Issuers: card.Issuers.Certificates(), HTTP: w.HTTP, Now: w.Now}, w.Now},
			ID:        card.ID, Means: card.Means, Name: card.Name, Assurance: card.Assurance,
		})
	}
	return all
}

type cardView struct {
	Name                lang.Text
	Token               bool
	Action, Back, Nonce string
	SimulatedReader     string
}

//go:embed cards.html
var cardHTML string

var cardPage = web.NewPage[cardView](cardHTML)

func (c cardConnector) Begin(v *web.Visit, attempt provider.Attempt) error {
	if !c.nonceIsFresh(attempt) {
		attempt.Note = c.now().Add(cardNonceLife).Format(time.RFC3339)
		if err := attempt.Keep(attempt.Note); err != nil {
			return err
		}
	}
	view := cardView{
		Name: c.card.Name, Token: c.card.Means == signin.SignatureProvider,
		Action: attempt.Path(), Back: v.WayBack, Nonce: c.challenge(attempt).Nonce,
	}
	if c.card.SimulatedReader != "" {
		view.SimulatedReader = c.card.SimulatedReader + "?" + url.Values{"nonce": {view.Nonce}, "language": {string(v.Language)}}.Encode()
	}
	v.Here = attempt.Path()
	return cardPage.Show(v, view)
}

func (c cardConnector) Finish(v *web.Visit, attempt provider.Attempt) (*provider.Proof, error) {
	answer, err := v.Posted()
	if err != nil {
		return nil, err
	}
	token := answer.Get("token")
	if token == "" { // a change of language, or a browser that runs no script
		return nil, c.Begin(v, attempt)
	}
	if !c.nonceIsFresh(attempt) {
		return nil, c.refuse(signin.ErrAnswerStale, fmt.Errorf("the card must answer within %v", cardNonceLife))
	}
	person, err := c.identify(v.Context(), c.challenge(attempt), token)
	if err != nil {
		return nil, err
	}
	return &provider.Proof{Identity: signin.Identity{Means: c.card.Means, Assurance: c.card.Assurance, Person: person}}, nil
}

func (c cardConnector) challenge(attempt provider.Attempt) webeid.Challenge {
	return webeid.Challenge{Origin: c.origin, Nonce: base64.StdEncoding.EncodeToString(attempt.Secret("web-eid " + attempt.Note))}
}

func (c cardConnector) nonceIsFresh(attempt provider.Attempt) bool {
	until, err := time.Parse(time.RFC3339, attempt.Note)
	return err == nil && c.now().Before(until)
}

// identify checks the signature first, so that only a card's holder can make us call its issuer.
func (c cardConnector) identify(ctx context.Context, challenge webeid.Challenge, token string) (signin.Facts, error) {
	certificate, err := challenge.Verify([]byte(token))
	switch {
	case errors.Is(err, webeid.ErrSignature):
		return nil, c.refuse(signin.ErrAnswerForged, err)
	case errors.Is(err, webeid.ErrUnfit):
		return nil, c.refuse(signin.ErrCertificateRefused, err)
	case err != nil:
		return nil, c.refuse(signin.ErrAnswerMalformed, err)
	}
	if err := c.verifier.Verify(ctx, certificate); errors.Is(err, pki.ErrUnavailable) {
		return nil, signin.ErrProviderDown.Because(fmt.Errorf("card %s: %w", c.card.ID, err))
	} else if err != nil {
		return nil, c.refuse(signin.ErrCertificateRefused, err)
	}
	holder, err := pki.HolderOf(certificate)
	if err != nil {
		return nil, c.refuse(signin.ErrCertificateRefused, err)
	}
	person, err := cardholder(c.card.Means, holder)
	if err != nil {
		return nil, c.refuse(signin.ErrCertificateRefused, err)
	}
	return person, nil
}

// refuse tells both the browser and the log, so why must quote no personal data.
func (c cardConnector) refuse(kind *fault.Kind, why error) error {
	return &fault.Error{Kind: kind, Detail: why.Error(), Cause: fmt.Errorf("card %s: %w", c.card.ID, why)}
}
