"""A backend that zeep generates from Domibus's WSDL. It sends a message to its own gateway and takes it back.

Usage: zeep_domibus.py WSDL URL
"""
import json
import pathlib
import sys

import zeep

wsdl, url = sys.argv[1:]


class Offline(zeep.Transport):
    """Takes every schema from beside the WSDL. zeep would fetch xml.xsd from the web."""

    def load(self, url):
        return pathlib.Path(wsdl).with_name(url.rpartition("/")[2]).read_bytes()


client = zeep.Client(wsdl, transport=Offline())
client.transport.session.auth = ("user", "secret")
client.transport.session.trust_env = False
plugin = client.create_service(next(iter(client.wsdl.bindings)), url)


def typed(value, kind, **more):
    return {"_value_1": value, "type": kind, **more}


def submit(to):
    role = "http://sdg.europa.eu/edelivery/gateway"
    header = {
        "MessageInfo": {"MessageId": "zeep@example"},
        "PartyInfo": {
            "From": {"PartyId": typed("AP_LT", "urn:example"), "Role": role},
            "To": {"PartyId": typed(to, "urn:example"), "Role": role},
        },
        "CollaborationInfo": {"Service": typed("QueryManager", "t"), "Action": "ExecuteQueryRequest", "ConversationId": "c"},
        "MessageProperties": {"Property": [typed("1", "t", name="originalSender"), typed("2", "t", name="finalRecipient")]},
        "PayloadInfo": {"PartInfo": [
            {"href": "cid:a", "PartProperties": {"Property": [typed("application/x-ebrs+xml", "string", name="MimeType")]}}]},
        "ProcessingType": "PUSH",
    }
    payload = {"payloadId": "cid:a", "value": "<ž/>".encode()}
    return plugin.submitMessage(payload=[payload], _soapheaders={"ebMSHeaderInfo": {"UserMessage": header}})


def refusal(call):
    try:
        call()
    except zeep.exceptions.Fault as fault:
        return fault.detail.findtext(".//code")


seen = {"unknown party": refusal(lambda: submit("AP_ZZ")), "submitted": submit("AP_LT"), "pending": plugin.listPendingMessages()}
seen["status"] = plugin.getStatusWithAccessPointRole("zeep@example", "SENDING")
reply = plugin.retrieveMessage("zeep@example")
seen["action"] = reply.header.ebMSHeaderInfo.UserMessage.CollaborationInfo.Action
seen["payload"] = reply.body.payload[0].value.decode()
seen["again"] = refusal(lambda: plugin.retrieveMessage("zeep@example"))
print(json.dumps(seen))
