package paymentnotify

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/vartai-gateway/vartai/shared/payment"
	"github.com/vartai-gateway/vartai/shared/payment/paymentbroker"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
)

// tell sends the result once, and returns nil if the service acknowledged it.
func (f *function) tell(ctx context.Context, p *payment.Payment) error {
	contract, ok := f.config.Contract(p.Order.Contract)
	if !ok {
		return errors.New("the contract is no longer in the config")
	}
	address, err := f.config.ResultAddress(contract, p.Order)
	if err != nil {
		return err
	}
	result, err := f.signer.Sign(contract.Signing(), p.Hash, paymentbroker.ResultOf(p).Element())
	if err != nil {
		return err
	}
	bySOAP := p.Order.WebServiceURL != ""
	header, body := http.Header{"Content-Type": {soap.ContentType}, "SOAPAction": {`""`}}, soap.Wrap(result)
	if !bySOAP {
		header, body = http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}, []byte(paymentbroker.Form(result).Encode())
	}

	request, err := http.NewRequestWithContext(ctx, http.MethodPost, address, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header = header
	response, err := f.http.Do(request)
	if failed, ok := errors.AsType[*url.Error](err); ok { // without the address, whose query may be private
		return failed.Err
	} else if err != nil {
		return err
	}
	defer response.Body.Close()
	return f.judge(response, bySOAP, !bySOAP && contract.RedirectAcknowledges)
}

// judge takes only SUCCESS from a web service. A returnUrl is made for browsers, so there a page
// will do, unless it says FAILURE. A redirect may only lead to a login page, so it needs the contract's word.
func (f *function) judge(response *http.Response, bySOAP, redirectWillDo bool) error {
	// The start of a long page will do.
	body, err := io.ReadAll(io.LimitReader(response.Body, int64(f.config.Limits.Body)))
	if err != nil {
		return fmt.Errorf("reading the answer: %w", err)
	}
	success, found := paymentbroker.ReadAcknowledgement(body, soap.Options(response.Header.Get("Content-Type"), f.config.Limits.XMLDepth))
	// After these a browser does not post again. A 307 or a 308 asks for the form at another address.
	movesOn := []int{http.StatusMovedPermanently, http.StatusFound, http.StatusSeeOther}
	switch status := response.StatusCode; {
	case status/100 != 2 && (!redirectWillDo || !slices.Contains(movesOn, status)):
		return fmt.Errorf("status %d", status)
	case found && !success || strings.TrimSpace(string(body)) == "FAILURE":
		return errors.New("it answered FAILURE")
	case bySOAP && !found:
		return fmt.Errorf("its answer has no callbackResponse within the limit of %v", f.config.Limits.Body)
	}
	return nil
}
