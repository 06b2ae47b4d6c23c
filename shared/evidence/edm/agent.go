package edm

import (
	"slices"

	"github.com/beevik/etree"

	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
)

// Role is an agent's part in an exchange.
type Role string

// The roles.
const (
	Requester     Role = "ER"
	Provider      Role = "EP"
	Intermediary  Role = "IP"
	ErrorProvider Role = "ERRP"
)

// Agent is an authority or a platform. Some slots take only its ID and Names.
type Agent struct {
	ID      Identifier
	Names   []Text
	Address Address
	Role    Role
}

// isSound reports whether a reply may repeat it.
func (a Agent) isSound() bool {
	return agentScheme.MatchString(a.ID.Scheme) && a.ID.Value != "" && len(a.ID.Value) <= maxIdentifier && a.isNamed()
}

func (a Agent) isNamed() bool {
	return slices.ContainsFunc(a.Names, func(name Text) bool { return !isTooShort("Name", name.Value) })
}

func (r *reader) agent(el *etree.Element) Agent {
	c := r.children(el, "Identifier", "Name+", "Address?", "Jurisdiction?", "Classification?")
	a := Agent{
		r.identifier(c.One("Identifier")), each(c["Name"], r.text), r.address(c.One("Address")),
		xmldoc.Enum(&r.Reader, c.One("Classification"), []Role{Requester, Provider, Intermediary, ErrorProvider}),
	}
	r.require(c.One("Identifier"), agentScheme.MatchString(a.ID.Scheme),
		"schemeID must be urn:cef.eu:names:identifier:EAS:CODE or urn:oasis:names:tc:ebcore:partyid-type:unregistered:COUNTRY")
	return a
}

func (r *reader) classifiedAgent(el *etree.Element) Agent {
	a := r.agent(el)
	r.require(el, a.Role != "", "Classification is missing")
	r.require(el, len(a.Names) == 0 || a.isNamed(), "its Name must have two characters or more")
	r.require(el, !twoLetters.MatchString(a.Address.Country) || a.Address.Country == "EU" || IsCountry(a.Address.Country),
		"its AdminUnitLevel1 is no country's code")
	r.prefer(el, a.Role == Intermediary || a.Address.Country != "", "Address is missing")
	return a
}

// party reads a set of agents: one in the role, and the platforms that act for it.
func (s slots) party(name string, role Role) []Agent {
	agents := each(s.set(name, "Agent"), s.classifiedAgent)
	principals := slices.DeleteFunc(slices.Clone(agents), func(a Agent) bool { return a.Role != role })
	s.require(s.named[name], len(principals) == 1, "needs exactly one Agent classified "+string(role))
	return agents
}

// Principal returns the agent in a role, wherever it stands among its platforms.
func Principal(agents []Agent, role Role) Agent {
	if i := slices.IndexFunc(agents, func(a Agent) bool { return a.Role == role }); i >= 0 {
		return agents[i]
	}
	return Agent{}
}

func (a Agent) brief() Agent { return Agent{ID: a.ID, Names: a.Names} }

func (a Agent) write(el *etree.Element) {
	a.ID.write(el, "Identifier")
	putTexts(el, "Name", a.Names)
	a.Address.write(el, "Address")
	put(el, "Classification", a.Role)
}
