//go:build full

package faults

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/vartai-gateway/vartai/infra/broker"
	"github.com/vartai-gateway/vartai/infra/browse"
)

const seed = 1

var chaos = broker.Chaos{Seed: seed, Drop: 0.25, Duplicate: 0.4, Delay: 30 * time.Millisecond}

// visitor tries again until a request gets through, as a person or a bank would.
type visitor struct{ browser *browse.Browser }

func (v visitor) submit(ctx context.Context, form browse.Form) (*browse.Page, error) {
	return persist(ctx, func() (*browse.Page, error) { return v.browser.Submit(ctx, form) })
}

func (v visitor) open(ctx context.Context, address string) (*browse.Page, error) {
	return persist(ctx, func() (*browse.Page, error) { return v.browser.Open(ctx, address) })
}

func persist(ctx context.Context, load func() (*browse.Page, error)) (*browse.Page, error) {
	for {
		page, err := load()
		switch {
		case ctx.Err() != nil:
			return nil, errors.Join(ctx.Err(), err)
		case err == nil && page.Status == http.StatusOK:
			return page, nil
		case err == nil && page.Status != http.StatusServiceUnavailable:
			return nil, fmt.Errorf("status %d: %s", page.Status, page.Text())
		}
		time.Sleep(20 * time.Millisecond)
	}
}
