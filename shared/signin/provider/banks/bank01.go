package banks

import (
	"errors"
	"fmt"
	"strings"

	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/provider"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/bank01"
)

// bank01Connector signs people in through a BANK-01 bank. The protocol has no request, nonce or
// recipient: we send the browser to a fixed address, and a packet comes back.
type bank01Connector struct{ bankConnector }

func (c bank01Connector) Begin(v *web.Visit, _ provider.Attempt) error {
	return v.Redirect(c.bank.LoginURL)
}

func (c bank01Connector) Finish(v *web.Visit, _ provider.Attempt) (*provider.Proof, error) {
	answer, err := v.Posted()
	if err != nil {
		return nil, err
	}
	packet, err := bank01.Bank{Code: c.bank.Code, Charset: c.bank.Charset, Keys: c.bank.Certificates.Keys()}.Verify(answer)
	if errors.Is(err, bank01.ErrSignature) {
		return nil, c.refuse(signin.ErrAnswerForged, err)
	} else if err != nil {
		return nil, c.refuse(signin.ErrAnswerMalformed, err)
	}
	until, fresh := packet.Time.Fresh(c.now(), c.maxAge)
	if !fresh {
		return nil, c.refuse(signin.ErrAnswerStale, fmt.Errorf("TIME is %s, more than %v from the time in Vilnius, %s",
			packet.Time, c.maxAge, bank01.TimeOf(c.now())))
	}

	person := signin.Resident(signin.PersonalCode(packet.PersonCode), packet.FirstName, packet.LastName)
	who := c.identity(person, packet.Parameters())
	if packet.CompanyCode != "" {
		who.Company = signin.Facts{signin.CompanyCode: packet.CompanyCode, signin.CompanyName: strings.TrimSpace(packet.CompanyName)}
	}
	// A text has one valid signature under a key, however its fields are split or its base64 is spelt.
	return &provider.Proof{Identity: who, Token: packet.Signature, Expires: until}, nil
}
