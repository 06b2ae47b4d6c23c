package sandbox

import (
	"errors"
	"io"
	"net/http"

	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/signin/provider/ltid"
)

const (
	ltidPeer       = "ltid"
	ltidRESTPath   = StartPath + "ltid/api"
	ltidSOAPPath   = StartPath + "ltid/soap"
	ltidDevicePath = StartPath + "ltid/device"
)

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

func prepareLTID(dir string, sites Sites) (LTIDEntry, error) {
	entry := LTIDEntry{
		RESTURL: sites.Bank + ltidRESTPath, SOAPURL: sites.Bank + ltidSOAPPath, DeviceURL: sites.Bank + ltidDevicePath,
		License: "EL-00000-00000-00001", NewLicense: "EL-00000-00000-00002", SealCompany: "399999990",
	}
	var errs [4]error
	entry.Licensee, errs[0] = ensurePair(dir, "ltid-license")
	entry.Service, errs[1] = ensurePair(dir, "ltid-service")
	entry.Issuer, errs[2] = ensureAuthority(dir, "ltid-ca")
	entry.Stranger, errs[3] = ensureAuthority(dir, "ltid-stranger")
	return entry, errors.Join(errs[:]...)
}

func addLTID(mux *pages) error {
	s, err := newLTIDService(mux)
	if err != nil {
		return err
	}
	mux.api(ltidPeer, "POST "+ltidRESTPath+"/{method}", func(w http.ResponseWriter, r *http.Request) {
		read := func(body []byte) (ltid.Request, error) { return ltid.REST{}.ReadRequest(r.PathValue("method"), body) }
		s.serve(w, r, "application/json", read, ltid.REST{}.WriteReply)
	})
	mux.api(ltidPeer, "POST "+ltidSOAPPath, func(w http.ResponseWriter, r *http.Request) {
		binding := ltid.SOAP{Namespace: ltid.DefaultNamespace}
		s.serve(w, r, soap.ContentType, binding.ReadRequest, binding.WriteReply)
	})
	mux.page("GET "+ltidDevicePath, s.showDevice)
	mux.page("POST "+ltidDevicePath, s.answerOnDevice)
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
