package ltid

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
)

// REST is the JSON binding. Each method has its own path under the service's address.
type REST struct{}

// numbers are bytes as requests write them. Replies use base64.
type numbers []byte

func (n numbers) MarshalJSON() ([]byte, error) {
	wide := make([]uint16, len(n))
	for i, b := range n {
		wide[i] = uint16(b)
	}
	return json.Marshal(wide)
}

type restLicense struct {
	LicenseNumber string  `json:",omitempty"`
	MAC           numbers `json:",omitempty"`
}

// restRequest has data of type numbers for Login, and a list of them for Sign.
type restRequest[Data numbers | []numbers] struct {
	restLicense             // GetLicenseDates alone has it here
	SPInfo      restLicense `json:",omitzero"`
	PublicKey   string      `json:",omitempty"`
	SessionID   Session     `json:",omitempty,string"`
	PersonInfo  Person      `json:",omitzero"`
	DTBS        Data        `json:",omitempty"`
	DTBD        *string     `json:",omitempty"`
	HashType    HashType    `json:",omitempty"`
	Timeout     int         `json:",omitempty"`
}

type restError struct {
	ErrorNumber  *Code  `json:",omitempty"`
	ErrorMessage string `json:",omitempty"`
	HasError     *bool  `json:",omitempty"`
	MAC          []byte `json:",omitempty"`
}

type restReply struct {
	restError             // a method with no result has it here
	Error       restError `json:",omitzero"`
	PublicKey   string    `json:",omitempty"`
	DateFrom    string    `json:",omitempty"`
	DateTill    string    `json:",omitempty"`
	SessionID   Session   `json:",omitempty"`
	Status      *int      `json:",omitempty"`
	Signature   []string  `json:",omitempty"`
	Certificate string    `json:",omitempty"`
}

// Route implements Binding.
func (REST) Route(address string, m Method) (string, http.Header) {
	return strings.TrimSuffix(address, "/") + "/" + methods[m].path, http.Header{
		"Content-Type": {"application/json"}, "Accept": {"application/json"},
	}
}

// WriteRequest implements Binding.
func (REST) WriteRequest(r Request) ([]byte, error) {
	if r.Method != Sign {
		return writeRESTRequest(r, numbers(slices.Concat(r.Data...)))
	}
	documents := make([]numbers, len(r.Data))
	for i, item := range r.Data {
		documents[i] = item
	}
	return writeRESTRequest(r, documents)
}

func writeRESTRequest[Data numbers | []numbers](r Request, data Data) ([]byte, error) {
	out := restRequest[Data]{SPInfo: restLicense{r.License, r.MAC}}
	if r.Method == GetLicenseDates {
		out = restRequest[Data]{restLicense: out.SPInfo}
	}
	switch methods[r.Method].takes {
	case aKey:
		out.PublicKey = r.PublicKey
	case aSession:
		out.SessionID = r.Session
	case aPerson:
		out.PersonInfo = r.Person
	case aTask:
		out.PersonInfo, out.DTBS, out.DTBD, out.HashType, out.Timeout = r.Person, data, &r.Display, r.Hash, r.Seconds
	default:
	}
	return json.Marshal(out)
}

// ReadRequest reads what was posted to a path under the service's address.
func (REST) ReadRequest(path string, body []byte) (Request, error) {
	for method, about := range methods {
		if about.path != path {
			continue
		}
		if method != Sign {
			r, data, err := readRESTRequest[numbers](method, body)
			if len(data) > 0 {
				r.Data = [][]byte{data}
			}
			return r, err
		}
		r, documents, err := readRESTRequest[[]numbers](method, body)
		for _, item := range documents {
			r.Data = append(r.Data, item)
		}
		return r, err
	}
	return Request{}, errors.New("no method has that path")
}

func readRESTRequest[Data numbers | []numbers](m Method, body []byte) (Request, Data, error) {
	in := restRequest[Data]{}
	err := json.Unmarshal(body, &in)
	license := in.SPInfo
	if m == GetLicenseDates {
		license = in.restLicense
	}
	return Request{
		Method: m, License: license.LicenseNumber, MAC: license.MAC, PublicKey: in.PublicKey, Session: in.SessionID,
		Task: Task{Person: in.PersonInfo, Hash: in.HashType, Display: *cmp.Or(in.DTBD, new("")), Seconds: in.Timeout},
	}, in.DTBS, err
}

// WriteReply writes the answer to a method.
func (REST) WriteReply(to Method, r Reply) ([]byte, error) {
	result := restError{&r.Code, r.Message, new(r.Code != OK), r.MAC}
	if methods[to].gives == nothing {
		return json.Marshal(result)
	}
	out := restReply{
		Error: result, PublicKey: r.PublicKey, DateFrom: writeDate(r.From, dateOnWire), DateTill: writeDate(r.Till, dateOnWire),
		SessionID: r.Session, Signature: r.Signatures, Certificate: r.Certificate,
	}
	if i := slices.Index(statuses, r.Status); i >= 0 {
		out.Status = &i
	}
	return json.Marshal(out)
}

// ReadReply implements Binding.
func (REST) ReadReply(to Method, body []byte) (Reply, error) {
	var in restReply
	if json.Unmarshal(body, &in) != nil { // its text could quote a value
		return Reply{}, errors.New("the reply is not the expected JSON")
	}
	result := in.Error
	if methods[to].gives == nothing {
		result = in.restError
	}
	if result.ErrorNumber == nil {
		return Reply{}, errors.New("the reply has no ErrorNumber")
	}
	r := Reply{
		Code: *result.ErrorNumber, Message: result.ErrorMessage, MAC: result.MAC,
		PublicKey: in.PublicKey, Session: in.SessionID, Signatures: in.Signature, Certificate: in.Certificate,
	}
	if in.Status != nil {
		if *in.Status < 0 || *in.Status >= len(statuses) {
			return Reply{}, fmt.Errorf("the reply has the unknown status %d", *in.Status)
		}
		r.Status = statuses[*in.Status]
	}
	var errFrom, errTill error
	r.From, errFrom = readDate(in.DateFrom)
	r.Till, errTill = readDate(in.DateTill)
	return r, errors.Join(errFrom, errTill)
}
