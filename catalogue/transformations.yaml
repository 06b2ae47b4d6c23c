# Every type shares these. evidence.xsl labels a record in both languages, and certificate.xsl lays that out.
transformations:
  - id: evidence-xml
    name: Labelled XML
    input: xml
    steps:
      - &label
        kind: xslt
        stylesheet: stylesheets/evidence.xsl
        output: xml
        classifiers: [field, document, issuer, register, country, sex, relation, level, study_form]

  - id: certificate-lt
    name: Certificate in Lithuanian
    language: lt
    input: xml
    steps: &certificate
      - *label
      - &lay-out {kind: xslt, stylesheet: stylesheets/certificate.xsl, output: html}
      - &print {kind: html-to-pdf, seal: false} # true seals every certificate, and needs evidence.transformations.seal

  - id: certificate-en
    name: Certificate in English
    language: en
    input: xml
    steps: *certificate

  - id: json-evidence-xml
    name: Labelled XML, from JSON
    input: json
    steps: [{kind: json-to-xml}, *label]

  - id: json-certificate-lt
    name: Certificate in Lithuanian, from JSON
    language: lt
    input: json
    steps: &json-certificate [{kind: json-to-xml}, *label, *lay-out, *print]

  - id: json-certificate-en
    name: Certificate in English, from JSON
    language: en
    input: json
    steps: *json-certificate
