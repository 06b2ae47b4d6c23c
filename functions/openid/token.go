package openid

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"strings"

	"github.com/go-jose/go-jose/v4"
	"github.com/zitadel/oidc/v3/pkg/oidc"
	"github.com/zitadel/oidc/v3/pkg/op"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/openid"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
)

// CodeExchange is the token endpoint, for a client that has proved itself.
func (f *function) CodeExchange(ctx context.Context, r *op.ClientRequest[oidc.AccessTokenRequest]) (*op.Response, error) {
	tokens, err := f.exchange(ctx, f.clients[r.Client.GetID()], r.Data)
	if errors.Is(err, signin.ErrTicketUnknown) {
		err = fault.InvalidGrant.Saying("the code is unknown, has expired or is another client's")
	}
	if err != nil {
		return nil, fail(ctx, err)
	}
	return op.NewResponse(tokens), nil
}

func (f *function) exchange(ctx context.Context, c *client, r *oidc.AccessTokenRequest) (*oidc.AccessTokenResponse, error) {
	// All that can fail comes before the code is spent.
	names, err := f.pseudonyms.of(ctx, c)
	if err != nil {
		return nil, err
	}
	ticket, err := f.tickets.Get(ctx, signin.RefOf(r.Code))
	if err != nil {
		return nil, err
	}
	proof := signin.Redemption{Service: c.PID, RedirectURI: r.RedirectURI, Challenge: oidc.NewSHACodeChallenge(r.CodeVerifier)}
	if err := ticket.Redeemable(proof); err != nil {
		return nil, f.refuseCode(ctx, ticket, err)
	}
	if expected := ticket.Request.OpenID.Expected; expected != "" && expected != names.subject(ticket.Subject) {
		return nil, fault.InvalidGrant.Saying("the sign-in is not for the subject of id_token_hint")
	}
	if revoked, err := f.sessions.Store.IsRevoked(ctx, ticket.Grounds.Mandate); revoked || err != nil {
		return nil, cmp.Or[error](err, fault.InvalidGrant.Saying("the person's mandate has been revoked"))
	}
	// Otherwise a logout that came just before the tokens would never reach the client.
	open, err := f.sessions.Store.Listen(ctx, ticket.Grant.Session,
		signinredis.Listener{Service: c.PID, Subject: ticket.Subject}, f.config.Lifetimes.Session)
	if err != nil || !open {
		return nil, cmp.Or[error](err, fault.InvalidGrant.Saying("the person has signed out"))
	}

	// The access token names its ticket, which holds the claims for as long as the token lasts.
	access, life := string(ticket.Ref())+"."+rand.Text(), f.config.Lifetimes.OpenIDToken
	spent, err := f.tickets.UpdateFrom(ctx, ticket, func(t *signin.Ticket) error { return t.Redeem(proof, access, f.now().Add(life)) })
	if err != nil {
		return nil, f.refuseCode(ctx, ticket, err)
	}
	idToken, err := f.idToken(c, names, spent.Ticket, access)
	return &oidc.AccessTokenResponse{
		AccessToken: access, TokenType: oidc.BearerToken, ExpiresIn: uint64(life.Seconds()), IDToken: idToken, Scope: spent.Request.OpenID.Scopes,
	}, err
}

// refuseCode also revokes the access token of a code that comes twice: one of the two callers stole it.
func (f *function) refuseCode(ctx context.Context, ticket signinredis.Read, why error) error {
	if !errors.Is(why, signin.ErrTicketSpent) {
		return why
	}
	if _, err := f.tickets.Update(ctx, ticket.Ref(), func(t *signin.Ticket) error { t.Revoke(); return nil }); err != nil {
		return err
	}
	return fault.InvalidGrant.Saying("the code has been used, and its access token is now revoked")
}

func (f *function) idToken(c *client, names namer, t signin.Ticket, access string) (string, error) {
	accessHash, err := oidc.ClaimHash(access, jose.RS256)
	if err != nil {
		return "", err
	}
	info := f.userInfo(names, t)
	info.Source = nil // it is large, and an ID token may come back in an address
	return sign(f, c, idTokenType, openid.IDToken{
		Token:           f.newToken(c, names.session(t.Grant.Session), f.config.Lifetimes.OpenIDToken),
		SignedIn:        t.Grant.SignedIn.Unix(),
		Nonce:           t.Request.OpenID.Nonce,
		Level:           openid.Level(t.Grounds.Assurance, t.Request.OpenID.PlainLevels),
		Means:           []signin.Means{t.Packet.Means},
		AccessTokenHash: accessHash,
		UserInfo:        info,
	})
}

// UserInfo is the userinfo endpoint.
func (f *function) UserInfo(ctx context.Context, r *op.Request[oidc.UserInfoRequest]) (*op.Response, error) {
	info, err := f.lookUp(ctx, r.Data.AccessToken)
	if errors.Is(err, signin.ErrTicketUnknown) {
		err = fault.InvalidToken
	}
	if err != nil {
		return nil, fail(ctx, err)
	}
	return op.NewResponse(info), nil
}

func (f *function) lookUp(ctx context.Context, access string) (*openid.UserInfo, error) {
	ref, _, _ := strings.Cut(access, ".")
	ticket, err := f.tickets.Get(ctx, signin.Ref(ref))
	if err != nil {
		return nil, err
	}
	c := f.clients[ticket.Service]
	if c == nil || !ticket.Grants(access) {
		return nil, fault.InvalidToken
	}
	if err := f.limiter.Allow(ctx, c.PID); err != nil {
		return nil, err
	}
	if open, err := f.sessions.Store.Stands(ctx, ticket.Ticket); !open {
		return nil, cmp.Or[error](err, fault.InvalidToken.Saying("the person has signed out, or their mandate has been revoked"))
	}
	names, err := f.pseudonyms.of(ctx, c)
	return new(f.userInfo(names, ticket.Ticket)), err
}

// userInfo is the ticket's packet in other words.
func (f *function) userInfo(names namer, t signin.Ticket) openid.UserInfo {
	verifies := f.config.Verification()
	info := openid.UserInfo{
		Party: openid.NewParty(names.subject(t.Subject), t.Packet.Subject, verifies), Role: t.Grant.Role, Source: t.Packet.Source,
	}
	if info.Role == signin.ForCompany || info.Role == signin.ForChild {
		info.Actor = new(openid.NewParty(names.subject(t.Person), t.Packet.Proxy, verifies))
	}
	return info
}
