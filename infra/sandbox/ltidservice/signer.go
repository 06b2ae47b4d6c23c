package ltidservice

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/base64"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/authority"
	"github.com/vartai-gateway/vartai/shared/signin/provider/ltid"
)

// ltidSigner is a person or a company's seal.
type ltidSigner struct {
	subject pkix.Name
	key     crypto.Signer
}

// ltidEnrol gives each of the People a key, and the first of them a seal too. The last has an older
// kind of certificate, with a bare personal code and RSA. That key is lent, as making one is slow.
func ltidEnrol(company string, rsaKey crypto.Signer) (map[ltid.Person]ltidSigner, error) {
	subjects := map[ltid.Person]pkix.Name{
		{PersonCode: sandbox.People[0].PersonalCode, CompanyCode: company}: {
			Country: []string{"LT"}, Organization: []string{"UAB Išgalvotas spaudas"}, CommonName: "UAB Išgalvotas spaudas",
			ExtraNames: []pkix.AttributeTypeAndValue{{Type: asn1.ObjectIdentifier{2, 5, 4, 97}, Value: "NTRLT-" + company}},
		},
	}
	last := sandbox.People[len(sandbox.People)-1]
	for _, p := range sandbox.People[:len(sandbox.People)-1] {
		subjects[ltid.Person{PersonCode: p.PersonalCode}] = authority.SubjectOf(p.FirstName, p.LastName, "PNOLT-"+p.PersonalCode)
	}
	enrolled := map[ltid.Person]ltidSigner{
		{PersonCode: last.PersonalCode}: {authority.SubjectOf(last.FirstName, last.LastName, last.PersonalCode), rsaKey},
	}
	for who, subject := range subjects {
		key, err := ecdsa.GenerateKey(elliptic.P384(), rand.Reader)
		if err != nil {
			return nil, err
		}
		enrolled[who] = ltidSigner{subject, key}
	}
	return enrolled, nil
}

func (s ltidSigner) sign(task ltid.Task) ([]string, error) {
	signatures := make([]string, len(task.Data))
	for i, item := range task.Data {
		signature, err := task.Hash.Sign(s.key, item)
		if err != nil {
			return nil, err
		}
		signatures[i] = base64.StdEncoding.EncodeToString(signature)
	}
	return signatures, nil
}
