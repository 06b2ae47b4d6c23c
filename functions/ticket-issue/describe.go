package ticketissue

import (
	"context"
	"net/http"
	"strings"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
)

// What an integrator needs before the first ticket: a sign of life, the WSDL and our certificate.

func echo(_ context.Context, m viisp.Echo, _ *etree.Element) (*etree.Element, error) {
	return m.Response(), nil
}

func serveWSDL(v *web.Visit) error {
	v.Writer.Header().Set("Content-Type", soap.ContentType)
	web.Send(v.Writer, http.StatusOK, viisp.WSDL(v.URL+strings.TrimSuffix(v.Request.URL.Path, ".wsdl")))
	return nil
}

// serveCertificate returns the default signing certificate, or with ?key= that of another key.
func (f *function) serveCertificate(v *web.Visit) error {
	key, ok := f.config.Keys.SigningKey(v.Field("key"))
	if !ok {
		return fault.NotFound.Saying("no signing key has that id")
	}
	v.Writer.Header().Set("Content-Type", "application/x-pem-file")
	web.Send(v.Writer, http.StatusOK, key.Certificate.PEM())
	return nil
}
