package config

import (
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/yamlfile"
)

// Mode says how much a config must hold and how strictly it is judged.
type Mode int

// The modes.
const (
	// Strict is for an installation: HTTPS, strong keys of our own, no test sign-in.
	Strict Mode = iota
	// Sandbox is for `vartai dev`.
	Sandbox
	// Addition is for checking, on its own, a file meant for `vartai dev --config`.
	Addition
)

// Load reads the files in order. A later file overrides settings and adds entries; an entry
// with the id of an earlier file's takes its place. The error lists every fault, one to a line,
// and the Config is never nil.
func Load(mode Mode, files ...string) (*Config, error) {
	c := Defaults()
	c.Sandbox = mode != Strict
	r := &yamlfile.Report{}
	readable := true
	for _, file := range files {
		readable = yamlfile.Decode(r, yamlfile.Disk{}, file, c) && readable
	}
	if readable {
		c.check(checker{report: r, sandbox: c.Sandbox, partial: mode == Addition})
	}
	c.PublicURL = strings.TrimSuffix(c.PublicURL, "/")
	return c, r.Err()
}
