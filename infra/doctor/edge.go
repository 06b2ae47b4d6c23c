package doctor

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// What stands before the gateway: TLS, redirects and forwarding headers.

func (d *Doctor) reached(a answer) Finding {
	f := Finding{Subject: "gateway", Seen: a.String()}
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](a.err)
	switch {
	case untrusted:
		f.Mend = "Put a certificate for this name, with its chain, " +
			"in the module's tls_secret. For a private CA, run with SSL_CERT_FILE set to it."
	case a.err != nil:
		f.Mend = "Point the domain at Knative's ingress, and see that the DomainMapping is ready and has a certificate."
	case a.StatusCode/100 == 3 && strings.HasPrefix(a.Header.Get("Location"), d.origin.String()):
		f.Seen, f.Mend = "redirects to itself", "If a balancer ends TLS, set the module's tls_at_balancer."
	case a.is(http.StatusNotFound):
		f.Mend = "The installation is older than this command. Upgrade it."
	case !a.is(http.StatusOK):
		f.Mend = "See that the DomainMapping and the gateway are ready: kubectl get domainmapping,ksvc."
	default:
		return d.onTime(f.Subject, a)
	}
	return f
}

func (d *Doctor) tlsCertificate(a answer) Finding {
	if a.TLS == nil {
		return Finding{"TLS", "none", "Serve the domain over HTTPS, and give this command that address."}
	}
	if a.Header.Get("Strict-Transport-Security") == "" {
		return Finding{"TLS", "no Strict-Transport-Security header", "Let the balancer pass this header on. Only the sandbox sends none."}
	}
	return d.lasts("TLS", a.TLS.PeerCertificates[0].NotAfter, "Renew the certificate in the module's tls_secret, or at the balancer.")
}

func (d *Doctor) lasts(subject string, end time.Time, mend string) Finding {
	f := Finding{Subject: subject, Seen: "the certificate ends on " + end.Format(time.DateOnly)}
	if end.Sub(d.now()) < renewBefore {
		f.Mend = mend
	}
	return f
}

func (d *Doctor) oldTLS(ctx context.Context) Finding {
	old := *d
	if old.transport = d.transport.Clone(); old.transport.TLSClientConfig == nil {
		old.transport.TLSClientConfig = new(tls.Config)
	}
	old.transport.TLSClientConfig.MinVersion, old.transport.TLSClientConfig.MaxVersion = tls.VersionTLS10, tls.VersionTLS11
	old.transport.DisableKeepAlives = true
	if a := old.get(ctx, topology.AddressPath); a.err == nil && a.TLS != nil {
		return Finding{"TLS before 1.2", "accepted", "Have the ingress or the balancer take only TLS 1.2 and later."}
	}
	return Finding{Subject: "TLS before 1.2", Seen: "not accepted"}
}

func (d *Doctor) plainHTTP(ctx context.Context) Finding {
	const subject = "plain HTTP"
	if d.origin.Port() != "" {
		return Finding{Subject: subject, Seen: "not tried, since the address has a port"}
	}
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second) // a firewall may drop it
	defer cancel()
	switch a := d.ask(ctx, http.MethodGet, "http://"+d.origin.Host+topology.AddressPath, nil, nil); {
	case a.isOurs():
		return Finding{
			subject, "reaches the gateway", "Have the balancer redirect HTTP to HTTPS. If none ends TLS, unset the module's tls_at_balancer.",
		}
	case a.err == nil && strings.HasPrefix(a.Header.Get("Location"), "https://"):
		return Finding{Subject: subject, Seen: "redirected to HTTPS"}
	}
	return Finding{Subject: subject, Seen: "not served"}
}

// forged is reserved for documentation, so no caller has it.
const forged = "203.0.113.251"

func (d *Doctor) clientAddress(ctx context.Context, plain answer) Finding {
	const subject, how = "client address", ` See "Client addresses" in docs/deploy.md.`
	lied := d.ask(ctx, http.MethodGet, d.origin.String()+topology.AddressPath, http.Header{"X-Forwarded-For": {forged}}, nil)
	seen, err := netip.ParseAddr(strings.TrimSpace(string(plain.body)))
	switch {
	case !lied.is(http.StatusOK):
		return Finding{subject, lied.String(), "Run this again, and look for the request in the gateway's log."}
	case strings.TrimSpace(string(lied.body)) == forged:
		return Finding{subject, "a forged X-Forwarded-For is believed, so anyone can pass the limits",
			"Have the ingress add each caller's address, and list only your own proxies in trusted_proxies. " +
				"Run this from outside those networks." + how}
	case err != nil:
		return Finding{
			subject, "the gateway sees none, so all callers share one limit", "Have the ingress add each caller's address to X-Forwarded-For." + how,
		}
	case seen.IsPrivate() && !isOwn(seen):
		return Finding{subject, fmt.Sprintf("the gateway takes this caller for %s, a private address that is not this machine's", seen),
			"If that is a balancer's or a node's, have it pass the caller's address on, and add it to trusted_proxies." + how}
	}
	return Finding{Subject: subject, Seen: fmt.Sprintf("%s, and a forged one is not believed; see that this is your own", seen)}
}

func isOwn(address netip.Addr) bool {
	own, _ := net.InterfaceAddrs()
	return slices.ContainsFunc(own, func(a net.Addr) bool { return strings.HasPrefix(a.String(), address.String()+"/") })
}
