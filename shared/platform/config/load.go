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

// TopLevel has every key at the top of the file. A function skips those of the sections that it
// does not read, and refuses any other, so that a misspelt one cannot empty a section unseen.
var TopLevel = []string{
	"public_url", "trusted_proxies", "keys", "limits", "lifetimes", "institutions", "services", "banks", "lt_id", "cards", "eidas",
	"registers", "mail", "sms", "payment_contracts", "payment_banks", "evidence", "own_pages", "admin", "test_accounts",
}

// source is the files that a Config came from, and what reading them has found so far.
type source struct {
	mode Mode
	// files is empty if any of them is not YAML.
	files    []string
	report   yamlfile.Report
	deployed deployed

	sections     []Section
	certificates []held
	warnings     []string
}

// Load reads the settings that all functions share. A later file overrides settings and adds entries;
// an entry with the id of an earlier file's takes its place. Err has the faults.
func Load(mode Mode, files ...string) *Config {
	c := Defaults()
	c.Sandbox, c.source.mode = mode != Strict, mode
	readable := true
	for _, file := range files {
		readable = yamlfile.DecodePart(&c.source.report, file, TopLevel, c) && readable
		yamlfile.Peek(file, &c.source.deployed)
	}
	if readable {
		c.source.files = files
		c.check(c.checker())
	}
	c.PublicURL = strings.TrimSuffix(c.PublicURL, "/")
	return c
}

// Section is a module's part of the file: a pointer to a struct that has some of the TopLevel keys.
type Section interface {
	// Check reports what is wrong, and fills in the defaults that depend on other settings.
	Check(Checker)
}

// Read returns a module's section. The first call fills it in over its defaults, and adds its
// faults to Err. So make that call while the function is assembled, and not in a request.
func Read[T any, S interface {
	*T
	Section
}](c *Config, defaults S) S {
	for _, section := range c.source.sections {
		if read, ok := section.(S); ok {
			return read
		}
	}
	for _, file := range c.source.files {
		yamlfile.DecodePart(&c.source.report, file, TopLevel, (*T)(defaults))
	}
	if len(c.source.files) > 0 {
		defaults.Check(c.checker())
	}
	c.source.sections = append(c.source.sections, defaults)
	return defaults
}

// Err lists every fault in what has been read, one to a line, or is nil.
func (c *Config) Err() error { return c.source.report.Err() }

func (c *Config) checker() Checker {
	return Checker{source: c.source, Sandbox: c.Sandbox, Partial: c.source.mode == Addition}
}
