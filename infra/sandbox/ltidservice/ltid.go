// Package ltidservice simulates the LT ID service and its users' devices.
package ltidservice

import (
	"errors"
	"io"
	"net/http"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/authority"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/signin/provider/ltid"
)

const (
	ltidPeer       = "ltid"
	ltidRESTPath   = sandbox.StartPath + "ltid/api"
	ltidSOAPPath   = sandbox.StartPath + "ltid/soap"
	ltidDevicePath = sandbox.StartPath + "ltid/device"
)

// Prepare makes the service's key, our licence's, and the authority of people's certificates.
func Prepare(dir string, sites sandbox.Sites) (sandbox.LTIDEntry, error) {
	entry := sandbox.LTIDEntry{
		RESTURL: sites.Bank + ltidRESTPath, SOAPURL: sites.Bank + ltidSOAPPath, DeviceURL: sites.Bank + ltidDevicePath,
		License: "EL-00000-00000-00001", NewLicense: "EL-00000-00000-00002", SealCompany: "399999990",
	}
	var errs [4]error
	entry.Licensee, errs[0] = sandbox.EnsurePair(dir, "ltid-license")
	entry.Service, errs[1] = sandbox.EnsurePair(dir, "ltid-service")
	entry.Issuer, errs[2] = authority.Ensure(dir, "ltid-ca")
	entry.Stranger, errs[3] = authority.Ensure(dir, "ltid-stranger")
	return entry, errors.Join(errs[:]...)
}

// Add serves the service and the page that stands for a device.
func Add(mux *sandbox.Server) error {
	s, err := newLTIDService(mux)
	if err != nil {
		return err
	}
	mux.API(ltidPeer, "POST "+ltidRESTPath+"/{method}", func(w http.ResponseWriter, r *http.Request) {
		read := func(body []byte) (ltid.Request, error) { return ltid.REST{}.ReadRequest(r.PathValue("method"), body) }
		s.serve(w, r, "application/json", read, ltid.REST{}.WriteReply)
	})
	mux.API(ltidPeer, "POST "+ltidSOAPPath, func(w http.ResponseWriter, r *http.Request) {
		binding := ltid.SOAP{Namespace: ltid.DefaultNamespace}
		s.serve(w, r, soap.ContentType, binding.ReadRequest, binding.WriteReply)
	})
	mux.Page("GET "+ltidDevicePath, s.showDevice)
	mux.Page("POST "+ltidDevicePath, s.answerOnDevice)
	return nil
}

func (s *ltidService) serve(w http.ResponseWriter, r *http.Request, contentType string,
	read func([]byte) (ltid.Request, error), write func(ltid.Method, ltid.Reply) ([]byte, error),
) {
	var request ltid.Request
	body, err := io.ReadAll(r.Body)
	if err == nil {
		request, err = read(body)
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	if body, err = write(request.Method, s.reply(request)); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", contentType)
	_, _ = w.Write(body) // a caller that has gone needs no answer
}
