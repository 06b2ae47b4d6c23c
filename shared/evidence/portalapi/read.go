package portalapi

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"mime"
	"reflect"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

const (
	maxFaults = 100
	maxItems  = 20
)

// Body is a request's body, as it came.
type Body struct {
	ContentType string
	Bytes       []byte
}

// text returns the body in UTF-8, once it is known to be JSON.
func (b Body) text() ([]byte, error) {
	text, marked, err := charset.Unmark(b.Bytes)
	var declared charset.Charset
	if _, parameters, _ := mime.ParseMediaType(b.ContentType); parameters["charset"] != "" && !marked {
		declared, err = charset.Lookup(parameters["charset"])
	}
	if err != nil {
		return nil, err
	}
	if text, err = declared.Decode(text); err != nil {
		return nil, fmt.Errorf("%w: send UTF-8, or name the charset in Content-Type", err)
	}
	if broken, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(text, new(json.RawMessage))); ok {
		return nil, fmt.Errorf("the body is not JSON: line %d: %w", 1+bytes.Count(text[:broken.Offset], []byte("\n")), broken)
	}
	if !bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		return nil, errors.New("the body must be a JSON object")
	}
	return text, nil
}

// read decodes a body and has check judge it. The error names every bad field, which
// encoding/json alone would not.
func read[T any](b Body, check func(T, field)) (value T, err error) {
	text, err := b.text()
	if err != nil {
		return value, evidence.ErrBadFields.Saying(err.Error())
	}
	root := field{faults: new([]fault.Field)}
	root.decode(text, reflect.ValueOf(&value).Elem())
	if check(value, root); len(*root.faults) > 0 {
		return value, evidence.ErrBadFields.Naming(*root.faults...)
	}
	return value, nil
}

// ReadCredentials reads the body of a request for tokens.
func ReadCredentials(b Body) (Credentials, error) {
	return read(b, func(c Credentials, f field) {
		f.at("username").required(c.Username)
		f.at("apiKey").required(c.APIKey)
	})
}

// ReadRefresh reads the body of a request for new tokens.
func ReadRefresh(b Body) (Refresh, error) {
	return read(b, func(r Refresh, f field) { f.at("refreshToken").required(r.RefreshToken) })
}

// field is a place in a body.
type field struct {
	path   string
	faults *[]fault.Field
}

func (f field) at(name string) field {
	return field{strings.TrimPrefix(f.path+"."+name, "."), f.faults}
}

func (f field) item(i int) field { return field{fmt.Sprintf("%s[%d]", f.path, i), f.faults} }

// require records a fault, unless it only follows from one of this field or of its parent.
func (f field) require(ok bool, message string) bool {
	covers := func(known fault.Field) bool { return strings.HasPrefix(f.path+".", known.Path+".") }
	if !ok && len(*f.faults) < maxFaults && !slices.ContainsFunc(*f.faults, covers) {
		*f.faults = append(*f.faults, fault.Field{Path: f.path, Message: message})
	}
	return ok
}

func (f field) required(text string) { f.require(text != "", "is required") }

// decode takes null as a field that was left out.
func (f field) decode(raw json.RawMessage, into reflect.Value) {
	if string(raw) == "null" {
		return
	}
	switch into.Kind() {
	case reflect.Pointer:
		into.Set(reflect.New(into.Type().Elem()))
		f.decode(raw, into.Elem())
	case reflect.Struct:
		f.decodeObject(raw, into)
	case reflect.Slice:
		f.decodeList(raw, into)
	case reflect.Bool:
		f.require(json.Unmarshal(raw, into.Addr().Interface()) == nil, "must be true or false")
	default:
		var text string
		f.require(json.Unmarshal(raw, &text) == nil, "must be a string")
		into.SetString(strings.TrimSpace(text))
	}
}

func (f field) decodeObject(raw json.RawMessage, into reflect.Value) {
	var members map[string]json.RawMessage
	f.require(json.Unmarshal(raw, &members) == nil, "must be an object")
	for i := range into.NumField() {
		name, _, _ := strings.Cut(into.Type().Field(i).Tag.Get("json"), ",")
		if member, given := members[name]; given {
			f.at(name).decode(member, into.Field(i))
			delete(members, name)
		}
	}
	// A misspelt eidasIdentifier would otherwise show only as a needless sign-in.
	for _, name := range slices.Sorted(maps.Keys(members)) {
		f.at(fmt.Sprintf("%.60s", name)).require(false, "is not a field here; names are camelCase")
	}
}

func (f field) decodeList(raw json.RawMessage, into reflect.Value) {
	var items []json.RawMessage
	f.require(json.Unmarshal(raw, &items) == nil, "must be an array")
	if f.require(len(items) <= maxItems, fmt.Sprintf("is past the limit of %d items", maxItems)) {
		into.Set(reflect.MakeSlice(into.Type(), len(items), len(items)))
		for i, item := range items {
			f.item(i).decode(item, into.Index(i))
		}
	}
}
