package web

import (
	"encoding/base64"
	"net/url"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

const repostField = "vartai_repost"

// Repost makes the browser send the same form again from our own page, this time with its
// cookies. The form travels as one ASCII field, so that bytes in any charset arrive unchanged.
func (v *Visit) Repost() error {
	packed := base64.RawURLEncoding.EncodeToString([]byte(v.Request.PostForm.Encode()))
	return v.HandOver(HandOver{
		To:     lang.Text{LT: "Vartai"},
		Action: v.Request.URL.RequestURI(),
		Fields: url.Values{repostField: {packed}},
	})
}

// Posted returns the form that was posted, looking through a Repost.
func (v *Visit) Posted() (url.Values, error) {
	if !v.Request.PostForm.Has(repostField) {
		return v.Request.PostForm, nil
	}
	packed, err := base64.RawURLEncoding.DecodeString(v.Request.PostForm.Get(repostField))
	if err != nil {
		return nil, fault.BadRequest.Saying(repostField + " is not base64")
	}
	form, err := url.ParseQuery(string(packed))
	if err != nil {
		return nil, fault.BadRequest.Saying(repostField + " does not hold a form")
	}
	return form, nil
}
