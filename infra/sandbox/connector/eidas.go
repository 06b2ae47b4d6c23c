// Package connector simulates the national eIDAS connector.
package connector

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

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/signin"
)

const (
	eidasPeer          = "eidas"
	eidasPath          = sandbox.StartPath + eidasPeer
	eidasAuthorizePath = "/authorize"
	eidasRedeemPath    = "/token"
	eidasUserInfoPath  = "/userinfo"
	eidasKeysPath      = "/keys"
)

// Prepare makes the connector's key and our client secret.
func Prepare(dir string, sites sandbox.Sites) (sandbox.EIDASEntry, error) {
	entry := sandbox.EIDASEntry{
		Issuer:       sites.Bank + eidasPath,
		ClientID:     "vartai",
		ClientSecret: filepath.Join(dir, "eidas.secret"),
		RedirectURL:  sites.Platform + topology.Fill(topology.CallbackPath, signin.EIDAS),
		Key:          filepath.Join(dir, "eidas.key"),
		People:       sandbox.EIDASPeople,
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
		sandbox.EnsureFile(entry.Key, pem.EncodeToMemory(&pem.Block{Type: "EC PRIVATE KEY", Bytes: der})),
		sandbox.EnsureFile(entry.ClientSecret, []byte(rand.Text()+"\n")))
}

// eidasConnector is an OpenID provider with one client, the platform. It asks for no eID.
type eidasConnector struct {
	sandbox.EIDASEntry
	secret              string
	key                 *ecdsa.PrivateKey
	now                 func() time.Time
	codes, accessTokens eidasGrants
}

// Add serves the connector.
func Add(mux *sandbox.Server) (err error) {
	c := &eidasConnector{EIDASEntry: mux.EIDAS, now: mux.Now}
	if c.secret, err = config.Path(c.ClientSecret).Secret(); err != nil {
		return err
	}
	if c.key, err = eidasReadKey(c.Key); err != nil {
		return err
	}
	mux.Page("GET "+eidasPath+eidasAuthorizePath, c.ask)
	mux.Page("POST "+eidasPath+eidasAuthorizePath, c.vouch)
	mux.API(eidasPeer, "GET "+eidasPath+"/.well-known/openid-configuration", c.describe)
	mux.API(eidasPeer, "GET "+eidasPath+eidasKeysPath, c.publishKeys)
	mux.API(eidasPeer, "POST "+eidasPath+eidasRedeemPath, c.redeem)
	mux.API(eidasPeer, "GET "+eidasPath+eidasUserInfoPath, c.userInfo)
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
