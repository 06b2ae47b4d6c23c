transformations:
  - {id: certificate-lt, name: Pažyma, language: lt, input: xml, steps: [{kind: generic-pdf, title: Pažyma}]}
  - {id: certificate-en, name: Certificate, language: en, input: xml, steps: [{kind: generic-pdf, title: Certificate}]}
  - {id: evidence-xml, name: XML, input: xml, steps: []}
  - {id: json-certificate-lt, name: Pažyma, language: lt, input: json, steps: [{kind: json-to-xml}, {kind: generic-pdf, title: Pažyma}]}
  - {id: json-certificate-en, name: Certificate, language: en, input: json, steps: [{kind: json-to-xml}, {kind: generic-pdf, title: Certificate}]}
  - {id: json-evidence-xml, name: XML, input: json, steps: [{kind: json-to-xml}]}
