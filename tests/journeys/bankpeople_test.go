package journeys

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestAPersonWithOneNameAndNoBirthdaySignsIn(t *testing.T) {
	p := start(t, "")
	packet, ticket := p.Packet(), p.Ticket()
	packet.PersonCode, packet.FirstName = "90000000129", ""
	p.Browser().Login(ticket).Press("provider", p.Bank.ID).Submit(p.BankForm(packet)).Press("decision", "allow")
	who := p.Collect(ticket).Subject
	require.Subset(t, who, map[string]string{"lt-personal-code": "90000000129", "lastName": "PAVYZDAITIS"})
	require.NotContains(t, who, "firstName")
	require.NotContains(t, who, "birthday")
}

func TestACompanysAccountAtBanklinkAndCitadele(t *testing.T) {
	const modes = "targets: [business], release: {subject: {proxyType: default, proxySource: default}}"
	p := start(t, "services:"+extraService("JARONLY", "jar_representatives_only: true, "+modes)+"\nbanks:"+
		banklinkBank("info", "banklink: {service: 4002}")+banklinkBank("unset", "banklink: {service: 4012}"))
	through := func(pid, id string, at sandbox.ContractEntry) *rig.Browser {
		b := enter(p, p.Browser(), pid)
		return b.Submit(tellerReply(b, id, at, "company"))
	}
	for id, at := range map[string]sandbox.ContractEntry{p.Banks.Banklink.ID: p.Banks.Banklink, p.Banks.Citadele.ID: p.Banks.Citadele, "info": p.Banks.Banklink} {
		require.Subset(t, collected(p, through(examplePID, id, at).Press("decision", "allow"), examplePID), map[string]string{
			"lt-company-code": sandbox.Company.Code, "companyName": sandbox.Company.Name, "proxyType": "external", "proxySource": "BANKLINK",
			"proxy.lt-personal-code": sandbox.People[2].PersonalCode,
		}, id)
		require.Equal(t, "representatives_only", through("JARONLY", id, at).Problem(), "the register does not list her")
	}
	alone := collected(p, through(examplePID, "unset", p.Banks.Banklink).Press("decision", "allow"), examplePID)
	require.Equal(t, sandbox.People[2].PersonalCode, alone["lt-personal-code"])
	require.NotContains(t, alone, "lt-company-code")
}
