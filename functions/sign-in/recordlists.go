package signinpages

import (
	"net/url"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/web"
)

// listName names one of the record's lists that grow without end.
type listName string

const (
	releasesList  listName = "releases"
	actedList     listName = "acted"
	restoresList  listName = "restores"
	paymentsList  listName = "payments"
	exchangesList listName = "exchanges"
)

const (
	batchLength = 500
	// timeInHand is kept back from the request's time limit, for the other lists and the answer.
	timeInHand = 10 * time.Second
)

// reading is one request's way through those lists.
type reading struct {
	path string
	// only is empty if all the lists are wanted. after is where it starts.
	only  listName
	after string
	// A list is cut at most entries, or once until has passed.
	most  int
	until time.Time
	rest  map[listName]string
}

func newReading(v *web.Visit, most int) (*reading, error) {
	r := &reading{path: v.Request.URL.Path, only: listName(v.Field("list")), after: v.Field("after"), most: most, rest: map[listName]string{}}
	if (r.only != "" || r.after != "") && !slices.Contains([]listName{
		releasesList, actedList, restoresList, paymentsList, exchangesList,
	}, r.only) {
		return nil, fault.BadRequest.Saying("list must be releases, acted, restores, payments or exchanges")
	}
	deadline, _ := v.Context().Deadline() // the host gives every request one
	r.until = deadline.Add(-timeInHand)
	return r, nil
}

func (r *reading) wants(list listName) bool { return r.only == "" || r.only == list }

// listed is the part of an entry by which a list goes on after it.
type listed struct {
	ID string `json:"id"`
}

func (l listed) place() string { return l.ID }

// source reads a page of a list.
type source[T interface{ place() string }] func(sqlstore.Page) ([]T, error)

// readList returns nil only if the list is not wanted. It reads one batch however late it is, so
// that following rest always gets further.
func readList[T interface{ place() string }](r *reading, list listName, read source[T]) ([]T, error) {
	if !r.wants(list) {
		return nil, nil
	}
	entries, after := []T{}, r.after
	for {
		length := min(batchLength, r.most-len(entries))
		batch, err := read(sqlstore.Page{After: after, Limit: length + 1})
		if err != nil || len(batch) <= length {
			return append(entries, batch...), err
		}
		entries, after = append(entries, batch[:length]...), batch[length-1].place()
		if len(entries) == r.most || time.Now().After(r.until) {
			r.rest[list] = r.path + "?" + url.Values{"list": {string(list)}, "after": {after}}.Encode()
			return entries, nil
		}
	}
}
