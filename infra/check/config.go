package check

import (
	"errors"
	"io/fs"
	"time"

	"github.com/vartai-gateway/vartai/infra/allconfig"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/contact"
	"github.com/vartai-gateway/vartai/shared/signin/admission"
	"github.com/vartai-gateway/vartai/shared/signin/provider"
)

func (r *Report) config(path string, opts Options) {
	r.Kind = "addition to the sandbox's config"
	c, err := allconfig.Load(config.Addition, path)
	if opts.Strict || c.PublicURL != "" || len(c.Keys.Signing)+len(c.Keys.Sealing) > 0 {
		r.Kind = "config"
		c, err = allconfig.Load(config.Strict, path)
	} else if err == nil {
		r.Notes = append(r.Notes,
			"it has no public_url or keys, so it was checked for `vartai dev --config`; --strict checks it as an installation's")
	}
	r.fault(err)
	r.Warnings = append(r.Warnings, c.Warnings(opts.Now)...)
	if err != nil {
		return
	}
	_, err = c.Keys.ReadSigners()
	r.secrets(err)
	_, err = c.Keys.ReadSealer()
	r.secrets(err)
	admission.Providers(provider.World{Config: c.SignInConfig, Now: time.Now, Check: r.secrets})
	_, err = contact.NewSender(c.Config, nil)
	r.secrets(err)
	for _, bank := range c.PaymentBanks {
		_, err = bank.ReadKey()
		r.secrets(err)
	}
	if c.Evidence != nil {
		_, err = c.Evidence.Transformations.Settings(nil)
		r.secrets(err)
	}
	if c.Registers != nil {
		_, err = c.Registers.Token.Secret()
		r.secrets(err)
	}
}

// secrets lets a file be absent, since a config is often checked away from its secrets.
func (r *Report) secrets(err error) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, err := range joined.Unwrap() {
			r.secrets(err)
		}
	} else if absent, ok := errors.AsType[*fs.PathError](err); ok && errors.Is(err, fs.ErrNotExist) {
		r.Warnings = append(r.Warnings, absent.Path+" was not checked: the file is not here")
	} else {
		r.fault(err)
	}
}
