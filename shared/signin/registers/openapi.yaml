openapi: 3.0.3
info:
  title: The registers, as Vartai asks them
  version: "1"
  description: >-
    The state registers' own interfaces are not published. An installation puts an adapter with this
    contract in front of them. Every question is a POST, so that no code appears in an address. A person
    who is not known gets 200 with nothing in it. Any other status, or no answer within
    lifetimes.partner_call, counts as the register being down. An answer may have up to 1 MiB.
security:
  - token: []
  - {}
paths:
  /companies:
    post:
      summary: The companies of which a person is a legal representative today (JAR).
      requestBody: {$ref: "#/components/requestBodies/Person"}
      responses:
        "200":
          description: The companies.
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  required: [code, name]
                  properties:
                    code: {type: string, pattern: '^\d{9}$'}
                    name: {$ref: "#/components/schemas/Text"}
  /person:
    post:
      summary: The name and birth date of the person who has a code (GR).
      requestBody: {$ref: "#/components/requestBodies/Person"}
      responses:
        "200":
          description: >-
            All three fields, or none. A person with one name lacks the other, and one whose code
            holds no date may lack the birthday.
          content:
            application/json:
              schema:
                type: object
                properties:
                  first_name: {$ref: "#/components/schemas/Text"}
                  last_name: {$ref: "#/components/schemas/Text"}
                  birthday: {type: string, format: date}
  /children:
    post:
      summary: The children whom a person may represent today (GR). Vartai leaves out any who is 18.
      requestBody: {$ref: "#/components/requestBodies/Person"}
      responses:
        "200":
          description: The children.
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  required: [personal_code]
                  anyOf: [{required: [first_name]}, {required: [last_name]}]
                  properties:
                    personal_code: {$ref: "#/components/schemas/PersonalCode"}
                    first_name: {$ref: "#/components/schemas/Text"}
                    last_name: {$ref: "#/components/schemas/Text"}
  /employments:
    post:
      summary: A person's posts in the public sector today.
      requestBody: {$ref: "#/components/requestBodies/Person"}
      responses:
        "200":
          description: The posts.
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  required: [employee_code, institution]
                  properties:
                    employee_code: {$ref: "#/components/schemas/Text"}
                    institution: {$ref: "#/components/schemas/Text"}
  /links:
    post:
      summary: All the codes of the person who has one of them (MIGRIS).
      description: >-
        Asked about an eIDAS code that it does not know, the register issues an ILTU code for the person
        described, and gives the same one ever after.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - $ref: "#/components/schemas/Codes"
                - type: object
                  description: Sent with an eIDAS code only.
                  properties:
                    first_name: {$ref: "#/components/schemas/Text"}
                    last_name: {$ref: "#/components/schemas/Text"}
                    birthday: {type: string, format: date}
      responses:
        "200":
          description: The codes, the one asked about among them; or none.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Codes"}
components:
  securitySchemes:
    token: {type: http, scheme: bearer}
  requestBodies:
    Person:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [personal_code]
            properties:
              personal_code: {$ref: "#/components/schemas/PersonalCode"}
  schemas:
    Text: {type: string, minLength: 1, maxLength: 300}
    PersonalCode: {type: string, pattern: '^[3-69]\d{10}$'}
    Codes:
      type: object
      properties:
        personal_code: {$ref: "#/components/schemas/PersonalCode"}
        iltu_code: {$ref: "#/components/schemas/Text"}
        eidas_code: {$ref: "#/components/schemas/Text"}
