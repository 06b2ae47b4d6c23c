package check

import (
	"errors"
	"io/fs"
	"strings"

	"github.com/vartai-gateway/vartai/shared/config"
)

func (r *Report) config(path string, opts Options) {
	r.Kind = "addition to the sandbox's config"
	c, err := config.Load(config.Addition, path)
	if opts.Strict || c.PublicURL != "" || len(c.Keys.Signing)+len(c.Keys.Sealing) > 0 {
		r.Kind = "config"
		c, err = config.Load(config.Strict, path)
	} else if err == nil {
		r.Notes = append(r.Notes, "it has no public_url or keys, so it was checked for `vartai dev --config`; --strict checks it as an installation's")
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
}

// secrets lets a key file be absent, since a config is often checked away from its secrets.
func (r *Report) secrets(err error) {
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok {
		return
	}
	for _, err := range joined.Unwrap() {
		if setting, _, _ := strings.Cut(err.Error(), ":"); errors.Is(err, fs.ErrNotExist) {
			r.Warnings = append(r.Warnings, setting+" was not checked: the file is not here")
		} else {
			r.fault(err)
		}
	}
}
