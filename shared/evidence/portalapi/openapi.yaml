openapi: 3.0.3
info:
  title: Vartai evidence API
  version: "1"
  description: >-
    A portal gets a token, initiates a request and sends the person to redirectUrl. The person fetches evidence from
    another member state, confirms it and returns to callbackUrl. The portal then reads the status and downloads the documents.
security: [{bearer: []}]
paths:
  /external/api/token/authenticate:
    post:
      operationId: authenticate
      summary: Get tokens
      description: The operator gives each portal a user name and an API key. A new key, or turning the portal off, ends all its tokens.
      security: []
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Credentials"}}}}
      responses:
        "200": &tokens {description: The tokens., content: {application/json: {schema: {$ref: "#/components/schemas/Tokens"}}}}
        "400": &refused
          description: invalid_credentials, or missing_or_incorect_fields.
          content: &error {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
        "403": &off {description: "forbidden: the portal is turned off.", content: *error}
        "413": &large {description: "too_large: the body is past the limit.", content: *error}
        "429": &many
          description: "too_many_requests: wait as Retry-After says."
          headers: &retry {Retry-After: {required: true, schema: {type: integer}}}
          content: *error
        "500": &internal {description: "internal: give the operator the requestId.", content: *error}
        "503": &down {description: "Something that the platform needs is down: try again as Retry-After says.", headers: *retry, content: *error}
  /external/api/token/refresh:
    post:
      operationId: refresh
      summary: Renew tokens
      description: A refresh token works once. If it is refused, authenticate again.
      security: []
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Refresh"}}}}
      responses: {"200": *tokens, "400": *refused, "403": *off, "413": *large, "429": *many, "500": *internal, "503": *down}
  /external/api/initiate:
    post:
      operationId: initiate
      summary: Start a request for evidence
      description: Nothing is sent abroad until the person has chosen where to ask. In the body, null or an empty string counts as a field left out.
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Request"}}}}
      responses:
        "200": {description: The request waits for the person., content: {application/json: {schema: {$ref: "#/components/schemas/Initiated"}}}}
        "400": &fields {description: "missing_or_incorect_fields: fields names each one.", content: *error}
        "401": &token {description: "invalid_token: the access token is missing, wrong or expired.", content: *error}
        "403": *off
        "413": *large
        "429": *many
        "500": *internal
        "503": *down
  /external/api/{evidenceRequestId}/status:
    get:
      operationId: status
      summary: See how a request has ended
      description: It is pending until the person has confirmed and the documents are ready. A failure has no reason, since that is the person's own business.
      parameters:
        - {name: evidenceRequestId, in: path, required: true, schema: {type: string}, description: "From initiate, or the number that a person is shown after a simplified retrieval."}
      responses:
        "200": {description: The status., content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}}
        "401": *token
        "403": *off
        "404": {description: "evidence_request_unknown: this portal has no such request.", content: *error}
        "429": *many
        "500": *internal
        "503": *down
  /external/evidence/{name}:
    get:
      operationId: download
      summary: Download a document
      description: Use a document's url from the status. Each download is audited. The file is another state's, so do not trust what is in it.
      parameters:
        - {name: name, in: path, required: true, schema: {type: string}, description: The end of the document's url.}
      responses:
        "200": {description: "The file, as an attachment.", content: {"*/*": {}}}
        "401": *token
        "403": *off
        "404": {description: "document_unknown: this portal has no such document, or it has expired.", content: *error}
        "429": *many
        "500": *internal
        "503": *down
  /external/api/evidence-countries:
    get:
      operationId: countries
      summary: List the countries that have evidence
      description: As the EU's Evidence Broker lists them.
      parameters:
        - {name: requirementId, in: query, required: true, schema: {type: string}, description: A requirement of one of the portal's procedures.}
      responses:
        "200": {description: "The countries, by code.", content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Country"}}}}}
        "400": *fields
        "401": *token
        "403": *off
        "429": *many
        "500": *internal
        "503": *down
components:
  securitySchemes:
    bearer: {type: http, scheme: bearer}
  schemas:
    Credentials:
      type: object
      additionalProperties: false
      required: [username, apiKey]
      properties:
        username: {type: string, description: The portal's id.}
        apiKey: {type: string}
    Refresh:
      type: object
      additionalProperties: false
      required: [refreshToken]
      properties:
        refreshToken: {type: string}
    Tokens:
      type: object
      additionalProperties: false
      required: [accessToken, expiresIn, refreshToken, refreshExpiresIn]
      properties:
        accessToken: {type: string, description: "Send it as Authorization: Bearer."}
        expiresIn: {type: integer, description: In seconds.}
        refreshToken: {type: string}
        refreshExpiresIn: {type: integer, description: In seconds.}
        error: {type: string, nullable: true, description: Always null.}
    Request:
      type: object
      additionalProperties: false
      required: [procedureId, requirementId, callbackUrl, evidenceSubject]
      properties:
        procedureId: {type: string, description: One of the portal's procedures.}
        requirementId: {type: string, description: One of that procedure's requirements.}
        possibilityForPreview: {type: boolean, description: Whether the person can preview at the provider. By default true.}
        lang: {type: string, description: The two letters of the person's language. By default EN.}
        callbackUrl: {type: string, description: "Where the person returns: an https address, at one of the portal's origins if it has any."}
        sessionId: {type: string, description: "The portal's own name for the visit, of up to 500 characters. It comes back in the answers, and goes nowhere else."}
        evidenceSubject: {$ref: "#/components/schemas/Subject"}
    Subject:
      type: object
      additionalProperties: false
      minProperties: 1
      description: Beside a legalPerson, the naturalPerson is its representative, and is required if there is no ltCompanyCode.
      properties:
        naturalPerson: {$ref: "#/components/schemas/NaturalPerson"}
        legalPerson: {$ref: "#/components/schemas/LegalPerson"}
    NaturalPerson:
      type: object
      additionalProperties: false
      required: [firstName, lastName, dateOfBirth]
      properties:
        levelOfAssurance: &level {type: string, description: "Low, Substantial or High: how surely the portal knows who this is. By default Low."}
        eidasIdentifier: &eidas {type: string, description: "As in ES/LT/02635542Y. If the subject has none, the person has to sign in."}
        ltPersonalCode: {type: string, description: "11 digits, with a valid check digit."}
        iltuPersonalCode: {type: string, description: The code that Lithuania gives a foreigner.}
        firstName: &text {type: string, maxLength: 500}
        lastName: *text
        dateOfBirth: &date {type: string, format: date}
        placeOfBirth: *text
        gender: {type: string, description: "male, female or unspecified."}
        currentAddress: {$ref: "#/components/schemas/Address"}
        sectorSpecificAttributes: &attributes {type: array, maxItems: 20, items: {$ref: "#/components/schemas/Attribute"}}
    LegalPerson:
      type: object
      additionalProperties: false
      required: [legalName]
      description: It needs an eidasIdentifier or an ltCompanyCode.
      properties:
        levelOfAssurance: *level
        eidasIdentifier: *eidas
        ltCompanyCode: {type: string, description: 9 digits.}
        legalName: *text
        registeredAddress: {$ref: "#/components/schemas/Address"}
        sectorSpecificAttributes: *attributes
    Address:
      type: object
      additionalProperties: false
      required: [adminUnitLevel1]
      properties:
        fullAddress: {type: string}
        thoroughfare: {type: string, description: The street.}
        locatorDesignator: {type: string, description: The house and the flat.}
        postCode: {type: string}
        postCityName: {type: string}
        adminUnitLevel1: {type: string, description: The country's two letters.}
        adminUnitLevel2: {type: string, description: "The region, best as a NUTS code."}
    Attribute:
      type: object
      additionalProperties: false
      required: [attributeName, attributeUri, attributeValue]
      description: A further fact by which a provider may find the subject.
      properties:
        attributeName: *text
        attributeUri: {type: string, maxLength: 500, description: An absolute URI.}
        attributeValue: *text
    Initiated:
      type: object
      additionalProperties: false
      required: [evidenceRequestId, redirectUrl]
      properties:
        evidenceRequestId: {type: string, format: uuid, description: "It opens the person's pages, so keep it out of logs."}
        redirectUrl: {type: string, description: Where to send the person's browser.}
        sessionId: {type: string, description: As in the request.}
    Status:
      type: object
      additionalProperties: false
      required: [evidenceRequestId, status, message, procedureId, requirementId]
      description: Only a success has evidence. Its three parties are repeated here.
      properties:
        evidenceRequestId: {type: string, format: uuid}
        status: {type: string, enum: [pending, success, failed]}
        sessionId: {type: string, description: As in the request.}
        message: {type: string}
        procedureId: {type: string}
        requirementId: {type: string}
        evidence: {$ref: "#/components/schemas/Evidence"}
        evidenceProvider: &agent {$ref: "#/components/schemas/Agent"}
        issuingAuthority: *agent
        isAbout: &about {$ref: "#/components/schemas/About"}
    Evidence:
      type: object
      additionalProperties: false
      required: [isConformantTo, originalDocuments, transformedDocuments, evidenceProvider, issuingAuthority, isAbout]
      description: The type and the parties are those of the first document. The person may have asked several providers, so each document also has its own.
      properties:
        isConformantTo: &type {$ref: "#/components/schemas/EvidenceType"}
        originalDocuments: {type: array, minItems: 1, items: {$ref: "#/components/schemas/Document"}}
        transformedDocuments: {type: array, items: {$ref: "#/components/schemas/Document"}}
        evidenceProvider: *agent
        issuingAuthority: *agent
        isAbout: *about
    Document:
      type: object
      additionalProperties: false
      required: [url, retrievalState, metadata, sha256, requirementId, isConformantTo, evidenceProvider, issuingAuthority, isAbout]
      properties:
        url: {type: string, description: It needs the access token.}
        retrievalState: {type: string, enum: [retrieved, expired]}
        metadata: {$ref: "#/components/schemas/Metadata"}
        sha256: {type: string, description: "Of the file, in hexadecimal."}
        originalUrl: {type: string, description: What a transformed document was made from.}
        requirementId: {type: string}
        isConformantTo: *type
        evidenceProvider: *agent
        issuingAuthority: *agent
        isAbout: *about
    Metadata:
      type: object
      additionalProperties: false
      required: [mimeType, description]
      properties:
        language: {type: string}
        mimeType: {type: string}
        conformsTo: {type: string, description: The data model's address in the Semantic Repository.}
        transformationId: {type: string, description: "Of an original, the provider's; of a transformed document, ours."}
        description: {type: object, additionalProperties: {type: string}, description: "By language: EN and LT."}
        issuingDate: {type: string, format: date, description: Missing only from an annex that was handed over without its main document.}
        validityPeriod: {$ref: "#/components/schemas/Period"}
    Period:
      type: object
      additionalProperties: false
      required: [startDate, endDate]
      properties: {startDate: *date, endDate: *date}
    EvidenceType:
      type: object
      additionalProperties: false
      required: [evidenceTypeClassification, title, description]
      properties:
        evidenceTypeClassification: {type: string, description: Its address in the Semantic Repository.}
        title: &texts {type: array, items: {$ref: "#/components/schemas/Text"}}
        description: *texts
    Agent:
      type: object
      additionalProperties: false
      required: [identifier, name]
      properties:
        identifier: &identifier {$ref: "#/components/schemas/Identifier"}
        name: *texts
        address: {$ref: "#/components/schemas/Address"}
    About:
      type: object
      additionalProperties: false
      minProperties: 1
      maxProperties: 1
      description: Whom a document is about, as its provider names them.
      properties:
        naturalPerson: {$ref: "#/components/schemas/NamedPerson"}
        legalPerson: {$ref: "#/components/schemas/NamedCompany"}
    NamedPerson:
      type: object
      additionalProperties: false
      required: [firstName, lastName, dateOfBirth]
      properties: {identifier: *identifier, firstName: {type: string}, lastName: {type: string}, dateOfBirth: *date}
    NamedCompany:
      type: object
      additionalProperties: false
      required: [legalName]
      properties: {identifier: *identifier, legalName: {type: string}}
    Identifier:
      type: object
      additionalProperties: false
      required: [schemeID, value]
      properties: {schemeID: {type: string}, value: {type: string}}
    Text:
      type: object
      additionalProperties: false
      required: [lang, value]
      properties: {lang: {type: string}, value: {type: string}}
    Country:
      type: object
      additionalProperties: false
      required: [code, nameEn, nameLT]
      properties: {code: {type: string}, nameEn: {type: string}, nameLT: {type: string}}
    Error:
      type: object
      additionalProperties: false
      required: [error, message, requestId]
      properties:
        error: {type: string, description: A stable code.}
        message: {type: string}
        fields: {type: array, maxItems: 100, items: {$ref: "#/components/schemas/FieldError"}}
        requestId: {type: string, description: It finds the request in the platform's log.}
    FieldError:
      type: object
      additionalProperties: false
      required: [field, message]
      properties:
        field: {type: string, description: "Its path, such as evidenceSubject.naturalPerson.dateOfBirth."}
        message: {type: string}
