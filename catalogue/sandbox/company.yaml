# Only the sandbox has this type. It shows evidence about a company.
data_services:
  - id: company-extract
    name: {lt: Juridiniai asmenys, en: Legal entities}
    url: /provider/company-info
    format: xml

evidence_types:
  - id: company-extract
    classification: https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/4674e269-230c-4c20-b1d6-dcf95ff91ea6
    title:
      lt: Juridinių asmenų registro išrašas
      en: Extract from the Register of Legal Entities
    description:
      lt: Pagrindiniai juridinio asmens duomenys ir jo vadovas.
      en: A company's main details, and its head.
    institution: registru-centras
    data_service: company-extract
    min_assurance: substantial
    about_company: true
    sign_in: true
    distributions:
      - {format: application/pdf, language: lt, transformation: certificate-lt}
      - {format: application/pdf, language: en, transformation: certificate-en}
      - format: application/xml
        conforms_to: https://sr.oots.tech.ec.europa.eu/distributions/13eb7499-413a-4e6c-869b-f59cb86470c0
        transformation: evidence-xml
