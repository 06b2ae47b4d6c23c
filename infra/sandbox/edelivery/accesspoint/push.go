package accesspoint

import (
	"bytes"
	"cmp"
	"context"
	"net/http"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
)

const pushTimeout = time.Minute

type notice struct {
	Operation, ID, Status string
}

// push tries once. A real gateway's retries run out too, so a backend must poll in any case.
func (g *Gateway) push(what notice) {
	n := g.network
	if n.ctx.Err() != nil {
		return
	}
	n.pushes++
	go func() {
		ctx, cancel := context.WithTimeout(n.ctx, pushTimeout)
		defer cancel()
		g.tell(ctx, what)
		n.mu.Lock()
		defer n.mu.Unlock()
		n.pushes--
		n.idle.Broadcast()
	}()
}

func (g *Gateway) tell(ctx context.Context, what notice) {
	var body bytes.Buffer
	if envelopes.ExecuteTemplate(&body, "push", what) != nil {
		return
	}
	if push, err := domibus.ReadPush(body.Bytes()); err == nil && g.opts.Push != nil {
		g.opts.Push(ctx, push)
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, g.opts.PushURL, &body)
	if err != nil || g.opts.PushURL == "" {
		return
	}
	req.Header.Set("Content-Type", domibus.ContentType)
	req.SetBasicAuth(g.opts.PushUsername, g.opts.PushPassword)
	if resp, err := cmp.Or(g.opts.HTTP, http.DefaultClient).Do(req); err == nil {
		_ = resp.Body.Close()
	}
}
