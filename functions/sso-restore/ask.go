package ssorestore

import (
	"bytes"
	"context"
	"crypto"
	"errors"
	"fmt"
	"net/http"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/partner"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
)

// askSystem collects the packet from the trusted system, as services collect from us.
func (f *function) askSystem(ctx context.Context, system *signinconfig.Service, ticket string) (signin.Packet, error) {
	request, err := f.signer.Sign(system.Signing(), crypto.SHA256, viisp.DataRequest{PID: system.PID, Ticket: ticket}.Element())
	if err != nil {
		return signin.Packet{}, err
	}
	reply, err := f.call(ctx, system.RestoreURL, request)
	if err != nil {
		return signin.Packet{}, signin.ErrSystemDown.Because(fmt.Errorf("system %s: %w", system.PID, err))
	}
	if _, err := soap.ReadFault(reply); !errors.Is(err, soap.ErrNotFault) {
		return signin.Packet{}, signin.ErrRestoreRefused.Saying("the system answered with a fault")
	}
	data, err := viisp.ReadDataResponse(reply)
	if err != nil {
		return signin.Packet{}, signin.ErrRestoreRefused.Saying(err.Error())
	}
	if _, err := f.signer.Verify(system.PID, system.Signing(), reply); err != nil {
		return signin.Packet{}, signin.ErrRestoreRefused.Because(fault.From(err).Cause)
	}
	return data.Packet, nil
}

func (f *function) call(ctx context.Context, address string, message *etree.Element) (*etree.Element, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, address, bytes.NewReader(soap.Wrap(message)))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", soap.ContentType)
	request.Header.Set("SOAPAction", viisp.DataAction)
	response, err := f.http.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := partner.ReadReply(response.Body, int64(f.config.Limits.Body))
	if err != nil {
		return nil, err
	}
	reply, err := soap.Open(body, soap.Options(response.Header.Get("Content-Type"), f.config.Limits.XMLDepth))
	if err != nil {
		// The parser's own message may quote personal data.
		return nil, fmt.Errorf("its answer, with status %d, is not a SOAP message", response.StatusCode)
	}
	return reply, nil
}
