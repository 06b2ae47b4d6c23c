package domibus

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
)

// MaxRaw is how much of an unreadable message's envelope is returned.
const MaxRaw = 1 << 20

var errMTOM = errors.New("payloads come as MTOM attachments, which are not supported: set wsplugin.mtom.enabled=false")

// Client calls one gateway as a plugin user.
type Client struct {
	URL, Username, Password string
	// HTTP is http.DefaultClient if nil.
	HTTP *http.Client
	// Limit is for the decoded bytes of all a message's parts.
	Limit int64
}

// Submit queues a message. It is safe to repeat: that the gateway has the id already is no error.
func (c Client) Submit(ctx context.Context, m ebms.Message) error {
	if limit := cmp.Or(c.Limit, DefaultLimit); m.Size() > limit {
		return &TooLarge{limit}
	}
	_, err := c.call(ctx, submission(m), "submitResponse")
	// Each version words its refusal of a repeated id differently, so the status is what tells.
	if _, refused := errors.AsType[*Fault](err); refused {
		switch status, statusErr := c.Status(ctx, m.MessageID); {
		case statusErr == nil && !status.Unknown():
			return nil
		case statusErr != nil && !errors.As(statusErr, new(*Fault)):
			return statusErr // whether it has the message is still open
		}
	}
	return err
}

const (
	// fullList is how many ids the gateway lists at most, unless its operator has set another number.
	fullList = 500
	maxLists = 100
)

// Pending lists received messages that are not marked as downloaded. The gateway lists only the
// oldest and has no next page, so those that we leave there would hide all others for good. A full
// list is therefore followed by those of the last month, in periods that are halved until none is full.
func (c Client) Pending(ctx context.Context) ([]string, error) {
	ids, err := c.pending(ctx, "")
	if len(ids) < fullList {
		return ids, err
	}
	type period struct{ from, to time.Time }
	end := time.Now().Add(time.Hour).UTC().Truncate(time.Second) // the gateway's clock may be ahead
	periods := []period{{end.AddDate(0, -1, 0), end}}
	for lists := 0; len(periods) > 0 && lists < maxLists; lists++ {
		p := periods[len(periods)-1] // the newest first
		periods = periods[:len(periods)-1]
		found, err := c.pending(ctx,
			"<receivedFrom>"+p.from.Format(time.RFC3339)+"</receivedFrom><receivedTo>"+p.to.Format(time.RFC3339)+"</receivedTo>")
		if err != nil { // what has been listed is still worth working through
			break
		}
		ids = append(ids, found...)
		if middle := p.from.Add(p.to.Sub(p.from) / 2).Truncate(time.Second); len(found) >= fullList && middle.After(p.from) {
			periods = append(periods, period{p.from, middle}, period{middle, p.to})
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids), nil //nolint:nilerr // only a later list failed
}

func (c Client) pending(ctx context.Context, filter string) ([]string, error) {
	reply, err := c.call(ctx, operation("listPendingMessagesRequest", "", filter), "listPendingMessagesResponse")
	if err != nil {
		return nil, err
	}
	return reply.Values("messageID"), nil
}

// Retrieve fetches a message and leaves it pending. The error is ErrNotFound, ErrForeign, an *Unreadable,
// or else worth another try. The parts share one block of memory.
func (c Client) Retrieve(ctx context.Context, id string) (ebms.Message, error) {
	var raw head
	reply, err := c.post(ctx, operation("retrieveMessageRequest", ` markAsDownloaded="false"`, messageID(id)), &raw)
	if err != nil {
		return ebms.Message{}, err
	}
	if headerPastLimit := reply.cut != nil && reply.Messaging != nil; !headerPastLimit && !reply.Holds("retrieveMessageResponse") {
		return ebms.Message{}, notA("retrieveMessageResponse")
	}
	m, err := reply.Message()
	if errors.Is(err, ErrForeign) {
		return ebms.Message{}, ErrForeign
	} else if err != nil {
		m.MessageID = id
		return ebms.Message{}, &Unreadable{Reason: err.Error(), TooLarge: pastLimit(err), Header: m.Header, Raw: raw.kept.Bytes()}
	}
	return m, nil
}

// MarkDownloaded lets the gateway destroy a message. It is safe to repeat.
func (c Client) MarkDownloaded(ctx context.Context, id string) error {
	const want = "markMessageAsDownloadedResponse"
	_, err := c.call(ctx, operation("markMessageAsDownloadedRequest", "", messageID(id)), want)
	if errors.Is(err, ErrNotFound) {
		return nil
	}
	return err
}

// Status names the role, since a message from a gateway to itself has one id in both.
func (c Client) Status(ctx context.Context, id string) (Status, error) {
	reply, err := c.call(ctx, operation("statusRequestWithAccessPointRole", "", messageID(id)+sendingRole), "getStatusResponse")
	if errors.Is(err, ErrNotFound) {
		return notFound, nil
	}
	if err != nil {
		return "", err
	}
	return Status(text(reply.Operation)), nil
}

// Cause says why a message was not delivered, or "" if the gateway has noted no error.
func (c Client) Cause(ctx context.Context, id string) (string, error) {
	// The other side's refusal is filed under RECEIVING, so the role is named only if the gateway insists.
	const want = "getMessageErrorsResponse"
	reply, err := c.call(ctx, operation("getErrorsRequest", "", messageID(id)), want)
	if _, refused := errors.AsType[*Fault](err); refused {
		reply, err = c.call(ctx, operation("getErrorsRequestWithAccessPointRole", "", messageID(id)+sendingRole), want)
	}
	if errors.Is(err, ErrNotFound) {
		return "", nil
	}
	if err != nil {
		return "", err
	}
	return reply.cause(), nil
}

func (c Client) call(ctx context.Context, r request, want string) (*Envelope, error) {
	reply, err := c.post(ctx, r, io.Discard)
	switch {
	case err != nil:
		return nil, err
	case reply.cut != nil:
		return nil, fmt.Errorf("the access point's reply: %v", reply.cut) //nolint:errorlint // TooLarge would blame the caller's message
	case !reply.Holds(want):
		return nil, notA(want)
	}
	return reply, nil
}

func notA(want string) error { return fmt.Errorf("the access point's reply is not a %s", want) }

// post returns a reply that is not a fault, and copies its bytes to raw.
func (c Client) post(ctx context.Context, r request, raw io.Writer) (*Envelope, error) {
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, c.URL, r.body())
	if err != nil {
		return nil, err
	}
	req.ContentLength = r.size()
	req.GetBody = func() (io.ReadCloser, error) { return r.body(), nil }
	req.Header.Set("Content-Type", ContentType)
	if c.Username != "" {
		req.SetBasicAuth(c.Username, c.Password)
	}
	resp, err := cmp.Or(c.HTTP, http.DefaultClient).Do(req)
	if err != nil {
		return nil, fmt.Errorf("calling the access point: %w", err)
	}
	defer resp.Body.Close()
	return c.read(resp, raw)
}

func (c Client) read(resp *http.Response, raw io.Writer) (*Envelope, error) {
	if resp.StatusCode == http.StatusUnauthorized || resp.StatusCode == http.StatusForbidden {
		return nil, fmt.Errorf("the access point answered HTTP %d. %s", resp.StatusCode, userAdvice)
	}
	if strings.HasPrefix(strings.ToLower(resp.Header.Get("Content-Type")), "multipart/") {
		return nil, errMTOM
	}
	reply, err := Open(io.TeeReader(resp.Body, raw), resp.ContentLength, c.Limit)
	switch {
	case err == nil && reply.Fault() != nil:
		return nil, reply.Fault()
	case resp.StatusCode != http.StatusOK:
		return nil, fmt.Errorf("the access point answered HTTP %d", resp.StatusCode)
	case err != nil:
		return nil, fmt.Errorf("the access point's reply: %w", err)
	}
	return reply, nil
}

// head keeps the start of what is written to it.
type head struct {
	kept bytes.Buffer
}

func (h *head) Write(p []byte) (int, error) {
	h.kept.Write(p[:min(len(p), MaxRaw-h.kept.Len())])
	return len(p), nil
}
