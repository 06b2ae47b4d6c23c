openapi: 3.0.3
info:
  title: A data service, as Vartai asks it
  version: "1"
  description: >-
    The registers' own interfaces are not published. An installation puts an adapter with this contract
    at each address in its catalogue. A subject who is not known gets 200 with an empty list. Any other
    status, a redirect included, counts as a failure. An answer is UTF-8, and may be as long as
    limits.evidence_message.
security:
  - token: []
  - {}
paths:
  /:
    post:
      summary: The records that the register holds about a subject.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [subject]
              additionalProperties: false
              properties:
                subject: {$ref: "#/components/schemas/Subject"}
                list: {type: boolean, description: "Say only which records there are, and leave out their content."}
                records:
                  type: array
                  items: {$ref: "#/components/schemas/Text"}
                  description: The ids that the person chose from the list. Answer with no others, and only with those of this subject.
                parameter: {type: string, description: What the person typed to narrow the search. It is untrusted text.}
      responses:
        "200":
          description: One record for each document.
          content:
            application/json:
              schema:
                type: array
                maxItems: 100
                items: {$ref: "#/components/schemas/Record"}
components:
  securitySchemes:
    token: {type: http, scheme: bearer}
  schemas:
    Text: {type: string, minLength: 1, maxLength: 300}
    Day: {type: string, format: date}
    Subject:
      type: object
      description: >-
        A person or a company. Search by personal_code or company_code if there is one. Otherwise search by
        eidas_code, or by name and birthday, and answer with the records of everyone who fits.
      minProperties: 1
      properties:
        personal_code: {type: string, pattern: '^[3-69]\d{10}$'}
        eidas_code: {$ref: "#/components/schemas/Text"}
        first_name: {$ref: "#/components/schemas/Text"}
        last_name: {$ref: "#/components/schemas/Text"}
        birthday: {$ref: "#/components/schemas/Day"}
        company_code: {$ref: "#/components/schemas/Text"}
        company_name: {$ref: "#/components/schemas/Text"}
    Record:
      type: object
      required: [id, title, subject]
      properties:
        id:
          allOf: [{$ref: "#/components/schemas/Text"}]
          description: Distinct within the answer, and the same each time.
        title:
          type: object
          description: What tells this record from the subject's others.
          required: [lt, en]
          properties:
            lt: {$ref: "#/components/schemas/Text"}
            en: {$ref: "#/components/schemas/Text"}
        subject:
          allOf: [{$ref: "#/components/schemas/Subject"}]
          description: Whom the register takes it to be about, with their personal code if they have one. Never an echo of the question.
        issued: {$ref: "#/components/schemas/Day"}
        valid_from: {$ref: "#/components/schemas/Day"}
        valid_until:
          allOf: [{$ref: "#/components/schemas/Day"}]
          description: Give both ends of the validity, or neither.
        content: {type: string, description: "XML or JSON, as the catalogue says of this service. Required unless list was asked for."}
