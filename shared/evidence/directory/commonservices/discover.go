package commonservices

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/miekg/dns"
)

// Discovery finds the registries that serve Lithuania, by their NAPTR records.
type Discovery struct {
	// Environment is acc or prod.
	Environment string
	// Resolver is a DNS server's host and port. Without one, the system's are asked in turn.
	Resolver  string
	Timeout   time.Duration
	AllowHTTP bool
}

// Locate returns a registry's base address.
func (d Discovery) Locate(ctx context.Context, registry Registry) (string, error) {
	name := fmt.Sprintf("lt.%s.v1.cs.%s.oots.tech.ec.europa.eu.", registry, d.Environment)
	records, err := d.lookUp(ctx, name)
	var address string
	if err == nil {
		address, err = d.choose(records)
	}
	if err != nil {
		return "", fmt.Errorf("looking up %s: %w", name, err)
	}
	return address, nil
}

func (d Discovery) resolvers() ([]string, error) {
	if d.Resolver != "" {
		return []string{d.Resolver}, nil
	}
	system, err := dns.ClientConfigFromFile("/etc/resolv.conf")
	if err != nil {
		return nil, err
	}
	for i, host := range system.Servers {
		system.Servers[i] = net.JoinHostPort(host, system.Port)
	}
	return system.Servers, nil
}

func (d Discovery) lookUp(ctx context.Context, name string) (records []dns.RR, err error) {
	resolvers, err := d.resolvers()
	// A datagram may be lost, and the library sends only one. So there are three rounds, in sixths of the time-out.
	for _, sixths := range []time.Duration{1, 1, 4} {
		for _, resolver := range resolvers {
			patience := d.Timeout * sixths / time.Duration(6*len(resolvers))
			if records, err = ask(ctx, resolver, name, patience); err == nil || ctx.Err() != nil {
				return records, err
			}
		}
	}
	return nil, cmp.Or(err, errors.New("the system names no resolver"))
}

func ask(ctx context.Context, resolver, name string, patience time.Duration) ([]dns.RR, error) {
	question := new(dns.Msg).SetQuestion(name, dns.TypeNAPTR)
	answer, _, err := (&dns.Client{Timeout: patience}).ExchangeContext(ctx, question, resolver)
	if answer != nil && answer.Truncated {
		answer, _, err = (&dns.Client{Net: "tcp", Timeout: patience}).ExchangeContext(ctx, question, resolver)
	}
	if err != nil {
		return nil, err
	}
	if answer.Rcode != dns.RcodeSuccess {
		return nil, errors.New("the resolver answered " + dns.RcodeToString[answer.Rcode])
	}
	return answer.Answer, nil
}

func (d Discovery) choose(records []dns.RR) (string, error) {
	var terminal []*dns.NAPTR
	for _, record := range records {
		if r, ok := record.(*dns.NAPTR); ok && strings.EqualFold(r.Flags, "U") && r.Regexp != "" {
			terminal = append(terminal, r)
		}
	}
	if len(terminal) == 0 {
		return "", errors.New("no NAPTR record gives an address")
	}
	rule := slices.MinFunc(terminal, func(a, b *dns.NAPTR) int {
		return cmp.Or(cmp.Compare(a.Order, b.Order), cmp.Compare(a.Preference, b.Preference))
	}).Regexp
	parts := strings.Split(rule, rule[:1]) // !.*!address!
	if len(parts) == 4 && d.isUsable(parts[2]) {
		return parts[2], nil
	}
	return "", fmt.Errorf("%q gives no https address", rule)
}

func (d Discovery) isUsable(address string) bool {
	u, err := url.Parse(address)
	return err == nil && u.Host != "" && u.User == nil && !strings.ContainsAny(address, `?#\`) &&
		(u.Scheme == "https" || u.Scheme == "http" && d.AllowHTTP)
}
