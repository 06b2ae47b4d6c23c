package sandbox

import (
	"context"
	"net/http"
	"net/url"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// AdminEntry describes the administration portal, with an administrator of each kind.
type AdminEntry struct {
	URL      string        `json:"url"`
	Internal Administrator `json:"internal"`
	External Administrator `json:"external"`
}

// Administrator is one of People, with every right of their kind. They sign in as anyone does,
// or with their e-mail address and password.
type Administrator struct {
	Person
	Email       string `json:"email"`
	Institution string `json:"institution,omitempty"`
}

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

// CommonServicesEntry describes the simulated Evidence Broker and Data Service Directory.
type CommonServicesEntry struct {
	BrokerURL    string   `json:"evidence_broker"`
	DirectoryURL string   `json:"data_service_directory"`
	Authority    KeyFiles `json:"authority"`
	Signer       string   `json:"signer"`
}

const (
	// MaxEnvelopeBytes leaves room for the largest message in base64.
	MaxEnvelopeBytes = 128 << 20
)

// EvidenceEntry describes the simulated eDelivery network.
type EvidenceEntry struct {
	// Gateway is the platform's own. Spare is for your own client.
	Gateway GatewayEntry `json:"gateway"`
	Spare   GatewayEntry `json:"spare_gateway"`
	// PortalURL is the foreign portal's, and ProviderURL the foreign providers'.
	ProviderURL string `json:"foreign_provider_url"`
	PortalURL   string `json:"foreign_portal_url"`
	PushURL     string `json:"push_url"`
}

// GatewayEntry is a simulated Domibus. Password also serves for the platform's pushes.
type GatewayEntry struct {
	Party    ebms.Party `json:"party"`
	URL      string     `json:"url"`
	Username string     `json:"username"`
	Password string     `json:"password"`
}

// Client returns the gateway's backend.
func (g GatewayEntry) Client(via *http.Client) domibus.Client {
	return domibus.Client{URL: g.URL, Username: g.Username, Password: g.Password, HTTP: via, Limit: MaxEnvelopeBytes}
}

// EIDASEntry describes the simulated eIDAS connector. ClientSecret and Key are files.
type EIDASEntry struct {
	Issuer       string        `json:"issuer"`
	ClientID     string        `json:"client_id"`
	ClientSecret string        `json:"client_secret"`
	RedirectURL  string        `json:"redirect_url"`
	Key          string        `json:"key"`
	People       []EIDASPerson `json:"people"`
}

// PaymentsEntry describes the example service's payment contract, and the bank that takes its fee.
type PaymentsEntry struct {
	PID           string `json:"pid"`
	IBAN          string `json:"iban"`
	FeeURL        string `json:"fee_url"`
	ReturnURL     string `json:"return_url"`
	WebServiceURL string `json:"web_service_url"`
	KeyFiles
	// The bank's LoginURL is its payment page.
	Bank         ContractEntry `json:"bank"`
	OrdersURL    string        `json:"bank_orders_url"`
	StatementURL string        `json:"statement_url"`
}

// PaymentClient returns a client that calls the platform at url under the example service's contract.
func (m Manifest) PaymentClient(url string, via *http.Client) (*client.Client, error) {
	return m.ClientOf(ServiceEntry{PID: m.Payments.PID, KeyFiles: m.Payments.KeyFiles}, url, via)
}

// LTIDEntry describes the simulated LT ID service.
type LTIDEntry struct {
	RESTURL   string `json:"rest_url"`
	SOAPURL   string `json:"soap_url"`
	DeviceURL string `json:"device_url"`
	// License is the platform's. NewLicense awaits Init, anew at every start.
	License    string `json:"license"`
	NewLicense string `json:"new_license"`
	// SealCompany is the code of the company whose seal the first of the People holds.
	SealCompany string `json:"seal_company"`

	Licensee KeyFiles `json:"licensee"`
	Service  KeyFiles `json:"service"`
	Issuer   KeyFiles `json:"issuer"`
	// Stranger is an authority that the platform does not trust.
	Stranger KeyFiles `json:"stranger"`
}

// OpenIDEntry describes the simulated client of OpenID Connect. Its key is the example service's.
type OpenIDEntry struct {
	ClientID              string `json:"client_id"`
	ClientSecret          string `json:"client_secret"`
	RedirectURI           string `json:"redirect_uri"`
	PostLogoutRedirectURI string `json:"post_logout_redirect_uri"`
	BackchannelLogoutURI  string `json:"backchannel_logout_uri"`
	Issuer                string `json:"issuer"`
	URL                   string `json:"url"`
}

// Connect discovers the platform with coreos/go-oidc, as any Go service would. The context must
// carry the HTTP client to use, by oidc.ClientContext.
func (e OpenIDEntry) Connect(ctx context.Context, scopes ...string) (*oidc.Provider, *oauth2.Config, error) {
	provider, err := oidc.NewProvider(ctx, e.Issuer)
	if err != nil {
		return nil, nil, err
	}
	endpoint := provider.Endpoint()
	endpoint.AuthStyle = oauth2.AuthStyleInHeader // by default it would send a refused code again in the other style
	return provider, &oauth2.Config{
		ClientID: e.ClientID, ClientSecret: e.ClientSecret, RedirectURL: e.RedirectURI,
		Endpoint: endpoint, Scopes: append([]string{oidc.ScopeOpenID}, scopes...),
	}, nil
}

// LogoutURL returns the address that signs out the session of an ID token.
func (e OpenIDEntry) LogoutURL(provider *oidc.Provider, idToken string) (string, error) {
	var endpoints struct {
		Logout string `json:"end_session_endpoint"`
	}
	err := provider.Claims(&endpoints)
	return web.WithQuery(endpoints.Logout, url.Values{"id_token_hint": {idToken}, "post_logout_redirect_uri": {e.PostLogoutRedirectURI}}), err
}

// Wanted is the least that a service asks about a person.
var Wanted = []string{"lt-personal-code", "id", "firstName", "lastName", "birthday"}

// DocumentsEntry describes what transformations use.
type DocumentsEntry struct {
	TranslatorURL string   `json:"translator_url"`
	Seal          KeyFiles `json:"seal"`
}
