package domibus

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
)

// PushReply is the answer to every push.
const PushReply = envelopeStart + "<soap:Body>" + envelopeEnd

// Kind says where a push suggests looking.
type Kind int

// The kinds of push.
const (
	Other    Kind = iota // nowhere
	Received             // among the pending messages
	Sent                 // at the status of a message that we submitted
)

// Push is a hint from the gateway. What it claims is to be asked of the gateway itself.
type Push struct {
	Kind       Kind
	MessageIDs []string
}

var pushKinds = map[string]Kind{
	"receiveSuccess": Received, "submitRequest": Received,
	"sendSuccess": Sent, "sendFailure": Sent, "messageStatusChange": Sent,
	"receiveFailure": Other, "delete": Other, "deleteBatch": Other,
}

// notSending are the statuses whose change is not news of sending.
var notSending = map[string]Kind{"RECEIVED": Received, "RECEIVED_WITH_WARNINGS": Received, "DOWNLOADED": Other, "DELETED": Other}

// ReadPush reads any operation of the backend service.
func ReadPush(body []byte) (Push, error) {
	// The smallest limit stops the reading at the first payload, which a hint does not need.
	e, err := Open(bytes.NewReader(body), int64(len(body)), 1)
	if err != nil {
		return Push{}, err
	}
	if e.Operation == nil || e.Operation.NamespaceURI() != PushNamespace {
		return Push{}, errors.New("the Body holds no element in the namespace " + PushNamespace)
	}
	kind, known := pushKinds[e.Operation.Tag]
	if !known {
		return Push{}, fmt.Errorf("%.60s is not a push", e.Operation.Tag)
	}
	if other, ok := notSending[text(e.Operation.SelectElement("messageStatus"))]; ok {
		kind = other
	}
	ids := e.pushedIDs()
	if len(ids) == 0 && e.Operation.Tag != "deleteBatch" {
		return Push{}, fmt.Errorf("%s names no message", e.Operation.Tag)
	}
	return Push{kind, ids}, nil
}

func (e *Envelope) pushedIDs() []string {
	// A pushed header is not in the namespace of ebMS, so only local names are matched.
	if e.Messaging != nil {
		if id := text(e.Messaging.FindElement("UserMessage/MessageInfo/MessageId")); id != "" {
			return []string{id}
		}
	}
	return slices.Concat(e.Values("messageID"), e.Values("messageIds"))
}
