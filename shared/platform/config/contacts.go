package config

import (
	"cmp"
	"fmt"
	"net"
	"net/mail"
	"regexp"
)

// Mail is the server through which we send e-mail.
type Mail struct {
	// The SMTP server, as `host:port`. Port 465 starts with TLS; any other must offer STARTTLS. Required.
	Server string `yaml:"server"`
	// The sender's address. Required.
	From string `yaml:"from"`
	// The user name, if the server wants one.
	Username string `yaml:"username"`
	// A file with the password.
	Password Path `yaml:"password"`
}

func (m *Mail) check(k Checker) {
	_, _, err := net.SplitHostPort(m.Server)
	k.Require(err == nil, "server", "is required, as host:port")
	_, err = mail.ParseAddress(m.From)
	k.Require(err == nil, "from", "is required, and must be an e-mail address")
}

// SMS is the webhook through which we send text messages.
type SMS struct {
	// It is sent a POST of `{"to": "+370...", "text": "..."}`, and answers 2xx. Required.
	URL string `yaml:"url"`
	// A file with the bearer token to send.
	Token Path `yaml:"token"`
	// The calling codes, such as `"+371"`, of the countries that have no limit of their own. By default, `"+370"`.
	Countries []string `yaml:"countries"`
	// How many messages a day go to each other country, where a fraudster may own the numbers. With 0, none do. By default, 100.
	OtherCountryLimit *int `yaml:"other_country_limit"`
}

func (s *SMS) check(k Checker) {
	if s.Countries == nil {
		s.Countries = []string{"+370"}
	}
	s.OtherCountryLimit = cmp.Or(s.OtherCountryLimit, new(100))
	k.URL("url", s.URL)
	k.AtLeast("other_country_limit", *s.OtherCountryLimit, 0)
	for i, code := range s.Countries {
		k.Require(code != "" && CallingCode(code) == code, fmt.Sprintf("countries[%d]", i), `must be a country's calling code, such as "+371"`)
	}
}

// No calling code is the start of another, and the ITU has given out these of one and two digits.
var callingCode = regexp.MustCompile(`^\+(?:[17]|2[07]|3[0-469]|4[013-9]|5[1-8]|6[0-6]|8[1246]|9[0-58]|[2-9]\d\d)`)

// CallingCode returns the country's part of a number in international form.
func CallingCode(number string) string { return callingCode.FindString(number) }
