// Package eudirectory simulates the EU's Evidence Broker and Data Service Directory.
package eudirectory

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"crypto/x509/pkix"
	_ "embed"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/url"
	"text/template"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/authority"
	"github.com/vartai-gateway/vartai/shared/evidence/directory/commonservices"
)

const (
	commonServicesPeer = "common-services"
	commonServicesPath = sandbox.StartPath + commonServicesPeer + "/"
)

// Prepare makes the authority that certifies the replies' signer.
func Prepare(dir string, sites sandbox.Sites) (sandbox.CommonServicesEntry, error) {
	files, err := authority.Ensure(dir, "common-services-ca")
	base := sites.Platform + commonServicesPath
	return sandbox.CommonServicesEntry{BrokerURL: base + "eb/", DirectoryURL: base + "dsd/", Authority: files, Signer: "SANDBOX-OOTS-CS"}, err
}

//go:embed commonservices.xml.tmpl
var registryXML string

var registryTemplate = template.Must(template.New("reply").Funcs(template.FuncMap{"uuid": uuidOf, "named": namedTexts}).Parse(registryXML))

// Add serves the Common Services.
func Add(mux *sandbox.Server) error {
	listings, err := Listings()
	if err != nil {
		return err
	}
	signer, err := newReplySigner(mux)
	all := registries(listings)
	mux.API(commonServicesPeer, "GET "+commonServicesPath+"eb/rest/search", signer.serve(all.broker))
	mux.API(commonServicesPeer, "GET "+commonServicesPath+"dsd/rest/search", signer.serve(all.directory))
	return err
}

// replySigner signs as the real services do.
type replySigner struct {
	key       *ecdsa.PrivateKey
	protected string
}

func newReplySigner(mux *sandbox.Server) (s replySigner, err error) {
	issuer, err := authority.Add(mux, commonServicesPeer, mux.CommonServices.Authority)
	if err != nil {
		return s, err
	}
	if s.key, err = ecdsa.GenerateKey(elliptic.P256(), rand.Reader); err != nil {
		return s, err
	}
	certificate, err := issuer.Issue(pkix.Name{CommonName: mux.CommonServices.Signer}, s.key.Public(), authority.CertificateValid)
	if err != nil {
		return s, err
	}
	s.protected = base64.RawURLEncoding.EncodeToString(fmt.Appendf(nil,
		`{"alg":"ES256","b64":false,"crit":["b64","sigD"],"sigD":{"mId":%q,"pars":["digest"]},"x5c":[%q,%q]}`,
		commonservices.HeadersMechanism, base64.StdEncoding.EncodeToString(certificate.Raw),
		base64.StdEncoding.EncodeToString(issuer.Certificate.Raw)))
	return s, nil
}

func (s replySigner) serve(answer func(url.Values) registryReply) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		reply := answer(r.URL.Query())
		reply.V2 = r.Header.Get("Accept-Version") == commonservices.Version2
		var body bytes.Buffer
		err := registryTemplate.Execute(&body, reply)
		if err == nil {
			err = s.sign(w.Header(), body.Bytes())
		}
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		w.Header().Set("Content-Type", commonservices.MediaType)
		_, _ = body.WriteTo(w) // a caller that has gone needs no answer
	}
}

func (s replySigner) sign(header http.Header, body []byte) error {
	digest := commonservices.Digest(body)
	sum := sha256.Sum256(commonservices.SignedBytes(s.protected, digest))
	first, second, err := ecdsa.Sign(rand.Reader, s.key, sum[:])
	if err != nil {
		return err
	}
	signature := append(first.FillBytes(make([]byte, 32)), second.FillBytes(make([]byte, 32))...)
	header.Set("Digest", digest)
	header.Set(commonservices.SignatureHeader, s.protected+".."+base64.RawURLEncoding.EncodeToString(signature))
	return nil
}
