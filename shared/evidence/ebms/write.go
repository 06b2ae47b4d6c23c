package ebms

import (
	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// Element returns eb:Messaging, which lists the parts but does not hold them.
func (m Message) Element() *etree.Element {
	messaging := etree.NewElement("eb:Messaging")
	messaging.CreateAttr("xmlns:eb", Namespace)
	user := xmldoc.Add(messaging, "UserMessage")

	info := xmldoc.Add(user, "MessageInfo")
	xmldoc.AddText(info, "Timestamp", m.Time.UTC().Format("2006-01-02T15:04:05.000Z"))
	xmldoc.AddText(info, "MessageId", m.MessageID)

	parties := xmldoc.Add(user, "PartyInfo")
	addAccessPoint(xmldoc.Add(parties, "From"), m.From)
	addAccessPoint(xmldoc.Add(parties, "To"), m.To)

	collaboration := xmldoc.Add(user, "CollaborationInfo")
	addTyped(collaboration, "Service", service, serviceType)
	xmldoc.AddText(collaboration, "Action", string(m.Action))
	xmldoc.AddText(collaboration, "ConversationId", m.Conversation)

	properties := xmldoc.Add(user, "MessageProperties")
	addProperty(properties, originalSender, m.Sender.ID, m.Sender.Type)
	addProperty(properties, finalRecipient, m.Recipient.ID, m.Recipient.Type)
	addProperty(properties, exchangeID, m.Exchange, "")
	addProperty(properties, specificationID, m.Specification, "")

	payloads := xmldoc.Add(user, "PayloadInfo")
	for _, p := range m.Parts {
		part := xmldoc.Add(payloads, "PartInfo")
		part.CreateAttr("href", p.ID)
		addProperty(xmldoc.Add(part, "PartProperties"), mimeType, p.MediaType, "")
	}
	return messaging
}

func addAccessPoint(side *etree.Element, p Party) {
	addTyped(side, "PartyId", p.ID, p.Type)
	xmldoc.AddText(side, "Role", role)
}

func addProperty(parent *etree.Element, name, value, kind string) {
	if value != "" {
		addTyped(parent, "Property", value, kind).CreateAttr("name", name)
	}
}

func addTyped(parent *etree.Element, name, value, kind string) *etree.Element {
	el := xmldoc.AddText(parent, name, value)
	if kind != "" {
		el.CreateAttr("type", kind)
	}
	return el
}
