package ltid

import (
	"context"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"fmt"

	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/provider"
	"github.com/vartai-gateway/vartai/shared/signin/provider/pki"
)

// prove takes LT ID's word for nothing: its MAC does not even say which session a reply is about.
func (c ltidConnector) prove(ctx context.Context, task Task, outcome Outcome) (*provider.Proof, error) {
	if err := outcome.Verify(task); err != nil {
		return nil, signin.ErrAnswerForged.Because(fmt.Errorf("LT ID: %w", err))
	}
	err := pki.Verifier{Issuers: c.settings.Issuers.Certificates(), HTTP: c.HTTP, Now: c.Now}.Verify(ctx, outcome.Certificate)
	if errors.Is(err, pki.ErrUnavailable) {
		return nil, signin.ErrProviderDown.Because(fmt.Errorf("LT ID: %w", err))
	}
	var person signin.Facts
	if err == nil {
		person, err = ltidHolder(outcome.Certificate, task.PersonCode)
	}
	if err != nil {
		return nil, signin.ErrCertificateRefused.Because(fmt.Errorf("LT ID: %w", err))
	}
	return &provider.Proof{Identity: signin.Identity{
		Means: signin.SignatureProvider, Assurance: c.settings.Assurance, Person: person, Source: ltidSource(outcome),
	}}, nil
}

func ltidHolder(certificate *x509.Certificate, entered string) (signin.Facts, error) {
	if certificate.KeyUsage&(x509.KeyUsageDigitalSignature|x509.KeyUsageContentCommitment) == 0 {
		return nil, errors.New("the certificate's key is not for signing")
	}
	holder, err := pki.HolderOf(certificate)
	if err != nil {
		return nil, err
	}
	code, err := holder.PersonalCode()
	if err != nil {
		return nil, err
	}
	if string(code) != entered {
		return nil, errors.New("the certificate's personal code is not the one entered")
	}
	return signin.Resident(code, holder.GivenName, holder.Surname), nil
}

// ltidIssuerParts are named as VIISP names them in the sourceData of a mobile signature.
var ltidIssuerParts = map[string]string{
	"2.5.4.6": "C", "2.5.4.10": "O", "2.5.4.3": "CN", "2.5.4.97": "OID.2.5.4.97", "1.2.840.113549.1.9.1": "OID.1.2.840.113549.1.9.1",
}

// ltidSource names the issuer and carries the signature. VIISP calls even this BANKLINK.
func ltidSource(outcome Outcome) *signin.Source {
	source := &signin.Source{Type: signin.SourceBanklink}
	for _, part := range outcome.Certificate.Issuer.Names {
		if name, wanted := ltidIssuerParts[part.Type.String()]; wanted {
			source.Parameters = append(source.Parameters, signin.Parameter{Name: name, Value: fmt.Sprint(part.Value)})
		}
	}
	source.Parameters = append(source.Parameters, signin.Parameter{
		Name: "data", Value: base64.RawURLEncoding.EncodeToString(outcome.Signatures[0]),
	})
	return source
}
