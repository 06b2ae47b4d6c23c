package signinpages

import (
	"cmp"
	"slices"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/session"
	signinredis "github.com/vartai-gateway/vartai/shared/signin/store/redis"
)

type sessionEntry struct {
	ID       signin.SessionID `json:"-"`
	Current  bool             `json:"current"`
	Means    signin.Means     `json:"means"`
	Restored bool             `json:"restored"`
	SignedIn moment           `json:"signed_in_at"`
	Expires  moment           `json:"expires_at"`
	Ends     moment           `json:"ends_at"`
	// Told are the services that will hear of its end.
	Told []toldService `json:"services,omitempty"`
}

type toldService struct {
	PID  string    `json:"service"`
	Name lang.Text `json:"service_name"`
}

// sessionsOf puts this browser's session first. The index lacks one that the release before stored.
func (f *function) sessionsOf(v *web.Visit, who signin.Identity) ([]sessionEntry, error) {
	here, err := f.Sessions.Here(v)
	if here == nil {
		return nil, cmp.Or[error](err, signin.ErrSessionEnded)
	}
	open, err := f.Sessions.Store.Of(v.Context(), who.Person[signin.PlatformID])
	if err != nil {
		return nil, err
	}
	open = slices.DeleteFunc(open, func(s signinredis.Session) bool { return s.ID == here.ID })
	var entries []sessionEntry
	for _, s := range slices.Insert(open, 0, *here) {
		entry := sessionEntry{
			ID: s.ID, Current: s.ID == here.ID, Means: s.Identity.Means, Restored: s.Identity.IsRestored(),
			SignedIn: momentOf(s.Identity.At), Expires: momentOf(s.Expires), Ends: momentOf(s.Ends),
		}
		if entry.Told, err = f.toldOf(v, s.ID); err != nil {
			return nil, err
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

// toldOf names a service once, though it listens once for each role. One with no address for notices is never told.
func (f *function) toldOf(v *web.Visit, id signin.SessionID) ([]toldService, error) {
	listeners, err := f.Sessions.Store.Listeners(v.Context(), id)
	var told []toldService
	for _, l := range listeners {
		if service, ok := f.Config.Service(l.Service); ok && service.OpenID != nil && service.OpenID.BackchannelLogoutURI != "" {
			told = append(told, toldService{service.PID, service.Name})
		}
	}
	slices.SortFunc(told, func(a, b toldService) int { return cmp.Compare(a.PID, b.PID) })
	return slices.Compact(told), err
}

// endSession answers alike whether or not the session was there, or the person's.
func (f *function) endSession(v *web.Visit, who signin.Identity, id signin.SessionID) error {
	if id == session.Named(v) {
		return f.signOut(v)
	}
	if err := f.Sessions.EndOwn(v.Context(), who.Person[signin.PlatformID], id); err != nil {
		return err
	}
	return v.Redirect(topology.RecordPath + "?done=ended")
}
