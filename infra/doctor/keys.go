package doctor

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"

	"github.com/go-jose/go-jose/v4"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// What services are told to trust: the certificate, the address and the OpenID Connect keys.

func (d *Doctor) signingCertificate(ctx context.Context) Finding {
	const subject = "signing key"
	a := d.get(ctx, topology.CertificatePath)
	pin, err := keys.ParsePinned(a.body)
	if err != nil || pin.Certificate == nil {
		return Finding{
			subject, "no certificate: " + a.String(), "See that ticket-issue is ready, and that " + topology.CertificatePath + " is passed on.",
		}
	}
	f := d.lasts(subject, pin.Certificate.NotAfter, `Make a new key with vartai keygen. See "Rotate keys" in docs/operate.md.`)
	f.Seen = fmt.Sprintf("%s, %d bits; %s", keys.Fingerprint(pin.Key), pin.Key.N.BitLen(), f.Seen)
	return f
}

func (d *Doctor) publicURL(ctx context.Context) Finding {
	a := d.get(ctx, topology.SOAPPath+".wsdl")
	switch {
	case !a.is(http.StatusOK):
		return Finding{"public_url", "no WSDL: " + a.String(), "See that ticket-issue is ready."}
	case !bytes.Contains(a.body, []byte(`"`+d.origin.String()+"/")):
		return Finding{
			"public_url", "the WSDL sends services to another address",
			"Set public_url to " + d.origin.String() + ", or run this on the address that it has.",
		}
	}
	return Finding{Subject: "public_url", Seen: "is this address"}
}

func (d *Doctor) openID(ctx context.Context) Finding {
	const subject = "OpenID issuer"
	var discovery struct{ Issuer string }
	switch a := d.get(ctx, topology.DiscoveryPath); {
	case a.is(http.StatusNotFound):
		return Finding{Subject: subject, Seen: "no service uses OpenID Connect"}
	case !a.is(http.StatusOK) || json.Unmarshal(a.body, &discovery) != nil:
		return Finding{subject, "no discovery document: " + a.String(), "See that openid is ready, and that /.well-known/ is passed on."}
	case discovery.Issuer != d.origin.String():
		return Finding{
			subject, fmt.Sprintf("is %.200q, which clients of this address will refuse", discovery.Issuer),
			"Set public_url to " + d.origin.String() + ".",
		}
	}
	var set jose.JSONWebKeySet
	pin, err := keys.ParsePinned(d.get(ctx, topology.CertificatePath).body)
	if err != nil || json.Unmarshal(d.get(ctx, topology.KeysPath).body, &set) != nil ||
		!slices.ContainsFunc(set.Keys, func(k jose.JSONWebKey) bool { return pin.Key.Equal(k.Key) }) {
		return Finding{
			subject, "its keys lack the signing certificate's",
			"Let the rollout finish, so that openid and ticket-issue have one config: kubectl get ksvc.",
		}
	}
	return Finding{Subject: subject, Seen: "is this address, and its keys include the signing certificate's"}
}
