package cardissuer

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	_ "embed"
	"net/url"
	"slices"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/authority"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin/provider/cards/webeid"
)

// cardReader stands in for a card, its reader and the Web eID extension. It asks for no PIN.
type cardReader struct {
	sandbox.CardEntry
	origin string
	// otherIssuer is trusted for another kind of card, but not for this one.
	issuer, otherIssuer *authority.Authority
}

type cardReaderView struct {
	sandbox.CardEntry
	Nonce string
}

//go:embed cards.html
var cardReaderHTML string

var cardReaderPage = web.NewPage[cardReaderView](cardReaderHTML)

func (r cardReader) show(v *web.Visit) error {
	if v.Field("nonce") == "" {
		return fault.BadRequest.Saying("the reader needs a nonce: come here from a card's sign-in page")
	}
	return cardReaderPage.Show(v, cardReaderView{r.CardEntry, v.Field("nonce")})
}

func (r cardReader) sign(v *web.Visit) error {
	i := slices.IndexFunc(r.Holders, func(h sandbox.Cardholder) bool { return h.Login == v.Field("person") })
	if i < 0 {
		return fault.BadRequest.Saying("nobody of that name has this card")
	}
	challenge, issuer, state := webeid.Challenge{Origin: r.origin, Nonce: v.Field("nonce")}, r.issuer, authority.CertificateValid
	switch v.Field("answer") {
	case "":
	case "revoked":
		state = authority.CertificateRevoked
	case "expired":
		state = authority.CertificateExpired
	case "wrong-issuer":
		issuer = r.otherIssuer
	case "wrong-origin":
		challenge.Origin = "https://elsewhere.example"
	case "wrong-nonce":
		challenge.Nonce = rand.Text() + rand.Text()
	default:
		return fault.BadRequest.Saying("answer is revoked, expired, wrong-issuer, wrong-origin, wrong-nonce or empty")
	}
	token, err := answerOf(r.Holders[i], challenge, issuer, state)
	if err != nil {
		return err
	}
	return v.HandOver(web.HandOver{To: lang.Text{LT: "Vartai"}, Action: r.CallbackURL, Fields: url.Values{"token": {string(token)}}})
}

// answerOf issues a new card on the spot, and signs with it.
func answerOf(h sandbox.Cardholder, challenge webeid.Challenge, issuer *authority.Authority, state authority.Standing) ([]byte, error) {
	key, err := ecdsa.GenerateKey(elliptic.P384(), rand.Reader)
	if err != nil {
		return nil, err
	}
	extensions, err := extensionsOf(h)
	if err != nil {
		return nil, err
	}
	certificate, err := issuer.Issue(authority.SubjectOf(h.FirstName, h.LastName, h.SerialNumber), key.Public(), state, extensions...)
	if err != nil {
		return nil, err
	}
	return challenge.Sign("ES384", certificate, key)
}
