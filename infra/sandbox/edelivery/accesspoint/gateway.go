package accesspoint

import (
	"context"
	"net/http"

	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
)

// Options describe a gateway and its one backend.
type Options struct {
	Party ebms.Party
	// Username and Password are the plugin user's.
	Username, Password string
	// Push is for a backend in this process, and PushURL for any other. With neither, it must poll.
	Push                                func(context.Context, domibus.Push)
	PushURL, PushUsername, PushPassword string
	// HTTP makes the pushes, and is http.DefaultClient if nil.
	HTTP *http.Client
}

// Gateway is one access point. It serves the WS plugin at whatever path it is mounted on.
type Gateway struct {
	network *Network
	opts    Options

	condition Condition
	// pmodeOf1 is true if its PMode lacks the properties that EDM 2.0 adds.
	pmodeOf1    bool
	maxPayloads int
	waiting     []transfer // for this gateway, while it is down
	sent        recent[progress]
	received    recent[arrival]
}

// arrival is a received message. Downloading destroys its content, as a retention of zero does.
type arrival struct {
	message    ebms.Message
	raw        []byte
	downloaded bool
}

// Inject makes a message pending, whose retrieval is answered with exactly these bytes.
func (g *Gateway) Inject(id string, envelope []byte) {
	g.network.mu.Lock()
	defer g.network.mu.Unlock()
	g.receive(id, &arrival{raw: append([]byte{}, envelope...)})
}

// InjectMessage makes a message pending without any check of its header.
func (g *Gateway) InjectMessage(m ebms.Message) {
	g.network.mu.Lock()
	defer g.network.mu.Unlock()
	g.receive(m.MessageID, &arrival{message: m})
}

// KnowOnlyVersion1 makes the gateway refuse to send the header of EDM 2.0, as a PMode that was written for 1.x does.
func (g *Gateway) KnowOnlyVersion1() {
	g.network.mu.Lock()
	defer g.network.mu.Unlock()
	g.pmodeOf1 = true
}

// LimitPayloads changes how many payloads the gateway takes in one message.
func (g *Gateway) LimitPayloads(most int) {
	g.network.mu.Lock()
	defer g.network.mu.Unlock()
	g.maxPayloads = most
}

// receive drops a duplicate, as AS4 does.
func (g *Gateway) receive(id string, a *arrival) {
	if g.received.get(id) == nil {
		g.received.put(id, a)
		g.push(notice{Operation: "receiveSuccess", ID: id})
	}
}

const maxRemembered = 50_000

// recent is a map that forgets its oldest entries.
type recent[T progress | arrival] struct {
	ids  []string
	byID map[string]*T
}

func (r *recent[T]) get(id string) *T { return r.byID[id] }

func (r *recent[T]) put(id string, value *T) {
	if r.byID == nil {
		r.byID = map[string]*T{}
	}
	r.ids, r.byID[id] = append(r.ids, id), value
	if len(r.ids) > maxRemembered {
		delete(r.byID, r.ids[0])
		r.ids = r.ids[1:]
	}
}
