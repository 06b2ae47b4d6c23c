asyncapi: 3.0.0
info:
  title: Vartai
  version: "1"
  description: >-
    CloudEvents 1.0 over HTTP, in binary or structured mode. A message's name is the event's type.
    Data may gain fields within a version.
defaultContentType: application/json

channels:
  notices:
    description: >-
      Sent to K_SINK, with the source /vartai and a traceparent. A notice may come twice, in any
      order, or not at all. Tell repeats by their id.
    messages:
      signInPrompted:
        name: lt.vartai.sign-in.prompted.v1
        summary: Someone typed a personal code, and its holder's device was asked to confirm.
        payload: {$ref: schemas/audited.json}
      signInIdentified:
        name: lt.vartai.sign-in.identified.v1
        summary: A provider proved who a person is.
        payload: {$ref: schemas/audited.json}
      signInAllowed:
        name: lt.vartai.sign-in.allowed.v1
        summary: The person allowed the transfer.
        payload: {$ref: schemas/audited.json}
      signInDenied:
        name: lt.vartai.sign-in.denied.v1
        summary: A person who had signed in cancelled.
        payload: {$ref: schemas/audited.json}
      signInFailed:
        name: lt.vartai.sign-in.failed.v1
        summary: A provider's answer, a restore or an administrator's sign-in was refused.
        payload: {$ref: schemas/audited.json}
      signInCollected:
        name: lt.vartai.sign-in.collected.v1
        summary: The service collected the packet.
        payload: {$ref: schemas/audited.json}
      sessionRestored:
        name: lt.vartai.session.restored.v1
        summary: A trusted system restored a session.
        payload: {$ref: schemas/audited.json}
      sessionEnded:
        name: lt.vartai.session.ended.v1
        summary: A session was ended before its time.
        payload: {$ref: schemas/audited.json}
      codeUnlinked:
        name: lt.vartai.code.unlinked.v1
        summary: A code left a platform id, after a correction in the migration register or by an operator.
        payload: {$ref: schemas/audited.json}
      profileChanged:
        name: lt.vartai.profile.changed.v1
        summary: Contact details were changed or verified.
        payload: {$ref: schemas/audited.json}
      consentGranted:
        name: lt.vartai.consent.granted.v1
        summary: A person gave a standing consent.
        payload: {$ref: schemas/audited.json}
      consentWithdrawn:
        name: lt.vartai.consent.withdrawn.v1
        summary: A person withdrew one.
        payload: {$ref: schemas/audited.json}
      mandateGranted:
        name: lt.vartai.mandate.granted.v1
        summary: A company's head granted a mandate.
        payload: {$ref: schemas/audited.json}
      mandateConfirmed:
        name: lt.vartai.mandate.confirmed.v1
        summary: A present head took over a mandate from the one who granted it.
        payload: {$ref: schemas/audited.json}
      mandateRevoked:
        name: lt.vartai.mandate.revoked.v1
        summary: A company's head revoked one.
        payload: {$ref: schemas/audited.json}
      adminActed:
        name: lt.vartai.admin.acted.v1
        summary: An administrator did something, or was refused.
        payload: {$ref: schemas/audited.json}
      paymentChanged:
        name: lt.vartai.payment.changed.v1
        summary: A payment has a new result for its service.
        payload: {$ref: schemas/payment.json}
      evidenceRequested:
        name: lt.vartai.evidence.requested.v1
        summary: A request for evidence came, or was sent.
        payload: {$ref: schemas/audited.json}
      evidenceViewed:
        name: lt.vartai.evidence.viewed.v1
        summary: A person opened a document.
        payload: {$ref: schemas/audited.json}
      evidenceAnswered:
        name: lt.vartai.evidence.answered.v1
        summary: A request got its last answer.
        payload: {$ref: schemas/audited.json}
      evidenceRequestReceived:
        name: lt.vartai.evidence.request-received.v1
        summary: A request is stored, and waits for evidence-provide.
        payload: {$ref: schemas/message.json}
      evidenceDataWanted:
        name: lt.vartai.evidence.data-wanted.v1
        summary: An exchange waits for a register to be asked.
        payload: {$ref: schemas/exchange.json}
      evidenceDataFetched:
        name: lt.vartai.evidence.data-fetched.v1
        summary: An exchange waits for its documents to be made.
        payload: {$ref: schemas/exchange.json}
      evidenceMessageDue:
        name: lt.vartai.evidence.message-due.v1
        summary: A message is to be sent, or its delivery checked.
        payload: {$ref: schemas/message.json}
      evidenceConfirmed:
        name: lt.vartai.evidence.confirmed.v1
        summary: A person let a portal have a document.
        payload: {$ref: schemas/audited.json}
      evidenceDownloaded:
        name: lt.vartai.evidence.downloaded.v1
        summary: A portal or its staff collected a document.
        payload: {$ref: schemas/audited.json}
      evidenceReplyReceived:
        name: lt.vartai.evidence.reply-received.v1
        summary: A reply is stored, and waits for evidence-request.
        payload: {$ref: schemas/message.json}
      evidenceDocumentsConfirmed:
        name: lt.vartai.evidence.documents-confirmed.v1
        summary: Confirmed documents wait to be transformed.
        payload: {$ref: schemas/exchange.json}
  ticks:
    address: /events
    description: Through the broker, a tick needs the attribute `function`, with the function's name.
    messages:
      tick:
        name: dev.knative.sources.ping
        summary: Run a job.
        payload: {$ref: schemas/tick.json}
  calls:
    address: /events
    description: >-
      A SOAP envelope posted straight to a function, which replies in the HTTP response. These hold
      personal data and tickets, and must not pass through a broker.
    messages:
      authenticationRequest:
        name: lt.vartai.viisp.authentication-request.v1
        summary: A signed authenticationRequest, for ticket-issue.
        contentType: text/xml
      authenticationResponse:
        name: lt.vartai.viisp.authentication-response.v1
        summary: The signed reply, with a ticket.
        contentType: text/xml
      dataRequest:
        name: lt.vartai.viisp.data-request.v1
        summary: A signed authenticationDataRequest, for data-pickup.
        contentType: text/xml
      dataResponse:
        name: lt.vartai.viisp.data-response.v1
        summary: The signed reply, with personal data.
        contentType: text/xml
      echo:
        name: lt.vartai.viisp.echo.v1
        summary: An echo, for ticket-issue.
        contentType: text/xml
      echoResponse:
        name: lt.vartai.viisp.echo-response.v1
        summary: Its reply.
        contentType: text/xml
      paymentStatusRequest:
        name: lt.vartai.payment.status-request.v1
        summary: A signed paymentStatusRequest, for payment-start.
        contentType: text/xml
      paymentStatusResponse:
        name: lt.vartai.payment.status-response.v1
        summary: The signed reply.
        contentType: text/xml
      fault:
        name: lt.vartai.viisp.fault.v1
        summary: The reply to a call that failed.
        contentType: text/xml

operations:
  publish: {action: send, channel: {$ref: "#/channels/notices"}}
  runJob: {action: receive, channel: {$ref: "#/channels/ticks"}}
  answer:
    action: receive
    channel: {$ref: "#/channels/calls"}
    reply: {channel: {$ref: "#/channels/calls"}}
