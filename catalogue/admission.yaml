# The general admission to higher education. Its data service answers in JSON.
# The UUIDs are ours: put the Semantic Repository's in their place. See docs/reference/catalogue.md.
institutions:
  - id: lama-bpo
    code: "000000000" # a placeholder
    name: {lt: Lietuvos aukštųjų mokyklų asociacija bendrajam priėmimui organizuoti, en: Lithuanian Association of Higher Education Institutions for General Admission}
    address: {city: Kaunas}

data_services:
  - id: tertiary-admission
    name: {lt: Bendrasis priėmimas, en: General admission}
    url: /provider/tertiary-admission-info
    format: json

evidence_types:
  - id: tertiary-admission
    classification: https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/a960d287-8e40-4665-b599-205b624a5b79
    title:
      lt: Priėmimo į aukštąją mokyklą įrodymas
      en: Proof of certificate of admission to tertiary education institution
    description:
      lt: Kvietimas studijuoti, gautas per bendrąjį priėmimą.
      en: An offer of a place, made in the general admission.
    institution: lama-bpo
    data_service: tertiary-admission
    min_assurance: substantial
    distributions:
      - {format: application/pdf, language: lt, transformation: json-certificate-lt}
      - {format: application/pdf, language: en, transformation: json-certificate-en}
      - format: application/xml
        conforms_to: https://sr.oots.tech.ec.europa.eu/distributions/13eb7499-413a-4e6c-869b-f59cb86470c0
        transformation: json-evidence-xml
