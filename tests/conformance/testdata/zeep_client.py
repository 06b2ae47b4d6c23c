"""A VIISP client that zeep generates from a WSDL, with xmlsec1 as its signer.

Usage: zeep_client.py WSDL KEY (echo TEXT | init PID | data PID TICKET)
"""
import json
import subprocess
import sys

import zeep
from lxml import etree

TEMPLATE = """<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"><SignedInfo>
<CanonicalizationMethod Algorithm="http://www.w3.org/2001/10/xml-exc-c14n#"/>
<SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#rsa-sha256"/>
<Reference URI="#request"><Transforms>
<Transform Algorithm="http://www.w3.org/2000/09/xmldsig#enveloped-signature"/>
<Transform Algorithm="http://www.w3.org/2001/10/xml-exc-c14n#"/></Transforms>
<DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/><DigestValue/></Reference>
</SignedInfo><SignatureValue/></Signature>"""


class Signer(zeep.Plugin):
    def __init__(self, key: str) -> None:
        self.key = key

    def egress(self, envelope: etree._Element, headers: dict[str, str], *_: object) -> tuple[etree._Element, dict[str, str]]:
        message = envelope[-1][0]
        name = etree.QName(message)
        if name.localname == "echo":
            return envelope, headers
        message.append(etree.fromstring(TEMPLATE))
        signed = subprocess.run(
            ["xmlsec1", "--sign", "--privkey-pem", self.key, "--id-attr:id", f"{name.namespace}:{name.localname}", "-"],
            input=etree.tostring(envelope), capture_output=True, check=True)
        return etree.fromstring(signed.stdout), headers


def call(wsdl: str, key: str, operation: str, first: str, ticket: str = "") -> str:
    transport = zeep.Transport()
    transport.session.trust_env = False
    service = zeep.Client(wsdl, transport=transport, plugins=[Signer(key)]).bind(
        "ExternalAuthenticationServiceImplService", "ExternalAuthenticationServiceImplPort")
    if operation == "echo":
        return service.echoRequest(echo=first)
    if operation == "init":
        return service.initAuthentication(
            id="request", pid=first, authenticationAttribute=["lt-personal-code"],
            userInformation=["firstName", "birthday"], customData="ąčę", Signature=zeep.xsd.SkipValue).ticket
    data = service.getAuthenticationData(
        id="request", pid=first, ticket=ticket, includeSourceData=True, Signature=zeep.xsd.SkipValue)
    return json.dumps(
        {"provider": data.authenticationProvider, "customData": data.customData, "source": data.sourceData.type}
        | {pair.attribute: pair.value for pair in data.authenticationAttribute}
        | {pair.information: pair.value.stringValue or pair.value.dateValue.isoformat() for pair in data.userInformation})


try:
    print(call(*sys.argv[1:]))
except zeep.exceptions.Fault as fault:
    print("fault", etree.QName(fault.detail[0]).localname)
