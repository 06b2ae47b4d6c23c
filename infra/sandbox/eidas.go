package sandbox

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
)

const (
	eidasPeer          = "eidas"
	eidasPath          = StartPath + eidasPeer
	eidasAuthorizePath = "/authorize"
	eidasRedeemPath    = "/token"
	eidasUserInfoPath  = "/userinfo"
	eidasKeysPath      = "/keys"
)

// EIDASEntry describes the simulated eIDAS connector. ClientSecret and Key are files.
type EIDASEntry struct {
	Issuer       string        `json:"issuer"`
	ClientID     string        `json:"client_id"`
	ClientSecret string        `json:"client_secret"`
	RedirectURL  string        `json:"redirect_url"`
	Key          string        `json:"key"`
	People       []EIDASPerson `json:"people"`
}

// EIDASPerson is a fictional holder of another member state's eID.
type EIDASPerson struct {
	Login      string `json:"login"`
	Identifier string `json:"identifier"`
	FirstName  string `json:"first_name"`
	LastName   string `json:"last_name"`
	Birthday   string `json:"birthday"`
}

// EIDASPeople are the sandbox's foreigners.
var EIDASPeople = []EIDASPerson{
	{"greta", "DE/LT/SANDBOX-0001", "Greta", "Erfunden", "1988-04-12"},
	{"janis", "LV/LT/SANDBOX-0002", "Jānis", "Izdomāts", "1979-09-30"},
}

func prepareEIDAS(dir string, sites Sites) (EIDASEntry, error) {
	entry := EIDASEntry{
		Issuer:       sites.Bank + eidasPath,
		ClientID:     "vartai",
		ClientSecret: filepath.Join(dir, "eidas.secret"),
		RedirectURL:  sites.Platform + topology.Fill(topology.CallbackPath, signin.EIDAS),
		Key:          filepath.Join(dir, "eidas.key"),
		People:       EIDASPeople,
	}
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return entry, err
	}
	der, err := x509.MarshalECPrivateKey(key)
	if err != nil {
		return entry, err
	}
	return entry, errors.Join(
		ensureFile(entry.Key, pem.EncodeToMemory(&pem.Block{Type: "EC PRIVATE KEY", Bytes: der})),
		ensureFile(entry.ClientSecret, []byte(rand.Text()+"\n")))
}

// eidasConnector is an OpenID provider with one client, the platform. It asks for no eID.
type eidasConnector struct {
	EIDASEntry
	secret              string
	key                 *ecdsa.PrivateKey
	now                 func() time.Time
	codes, accessTokens eidasGrants
}

func addEIDAS(mux *pages) (err error) {
	c := &eidasConnector{EIDASEntry: mux.EIDAS, now: mux.now}
	if c.secret, err = config.Path(c.ClientSecret).Secret(); err != nil {
		return err
	}
	if c.key, err = eidasReadKey(c.Key); err != nil {
		return err
	}
	mux.page("GET "+eidasPath+eidasAuthorizePath, c.ask)
	mux.page("POST "+eidasPath+eidasAuthorizePath, c.vouch)
	mux.api(eidasPeer, "GET "+eidasPath+"/.well-known/openid-configuration", c.describe)
	mux.api(eidasPeer, "GET "+eidasPath+eidasKeysPath, c.publishKeys)
	mux.api(eidasPeer, "POST "+eidasPath+eidasRedeemPath, c.redeem)
	mux.api(eidasPeer, "GET "+eidasPath+eidasUserInfoPath, c.userInfo)
	return nil
}

func eidasReadKey(path string) (*ecdsa.PrivateKey, error) {
	file, err := os.ReadFile(path) //nolint:gosec // in the sandbox's own folder
	if err != nil {
		return nil, err
	}
	block, _ := pem.Decode(file)
	if block == nil {
		return nil, fmt.Errorf("%s holds no key; delete it to have one made", path)
	}
	return x509.ParseECPrivateKey(block.Bytes)
}
