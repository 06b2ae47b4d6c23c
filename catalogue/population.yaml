# The Population Register.
# The UUIDs are ours: put the Semantic Repository's in their place. See docs/reference/catalogue.md.
institutions:
  - id: registru-centras
    code: "124110246"
    name: {lt: Valstybės įmonė Registrų centras, en: State Enterprise Centre of Registers}
    address: {city: Vilnius}

data_services:
  - id: birth
    name: {lt: Gimimo duomenys, en: Birth}
    url: /provider/personal-info
    format: xml
  - id: citizenship
    name: {lt: Pilietybė, en: Citizenship}
    url: /provider/personal-info/citizenship
    format: xml
  - id: parent-citizenship
    name: {lt: Tėvų pilietybė, en: Parents' citizenship}
    url: /provider/personal-info/parents-info/citizenship
    format: xml
  - id: parent-death
    name: {lt: Tėvų mirties duomenys, en: Parents' deaths}
    url: /provider/personal-info/parents-info/death
    format: xml
  - id: parent-identity
    name: {lt: Tėvų duomenys, en: Parents}
    url: /provider/personal-info/parents-info
    format: xml
  - id: marriage
    name: {lt: Santuokos duomenys, en: Marriage}
    url: /provider/personal-info/spouse-info
    format: xml

evidence_types:
  - id: birth
    classification: https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/a171868c-1519-47bb-8c42-df429c0110d3
    title:
      lt: Gimimo įrodymas
      en: Proof of birth
    description:
      lt: Gimimo data, vieta ir gimimo įrašas.
      en: The date and place of birth, and its entry in the register.
    institution: registru-centras
    data_service: birth
    min_assurance: substantial
    distributions: &forms
      - {format: application/pdf, language: lt, transformation: certificate-lt}
      - {format: application/pdf, language: en, transformation: certificate-en}
      - format: application/xml
        conforms_to: https://sr.oots.tech.ec.europa.eu/distributions/13eb7499-413a-4e6c-869b-f59cb86470c0
        transformation: evidence-xml

  - id: citizenship
    classification: https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/3baed5e6-1b91-49b0-aab1-60c6a2d6eedc
    title:
      lt: Pilietybės įrodymas
      en: Proof of citizenship
    description:
      lt: Asmens pilietybė ir jos įgijimo data.
      en: A person's citizenship, and when it was acquired.
    institution: registru-centras
    data_service: citizenship
    min_assurance: substantial
    skip_preview: true
    distributions: *forms

  - id: parent-citizenship
    classification: https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/5efba099-e022-4b04-8df0-aaeba6af3f2f
    title:
      lt: Vieno iš tėvų pilietybės įrodymas
      en: Proof of citizenship of parent
    description:
      lt: Motinos arba tėvo pilietybė.
      en: The mother's or the father's citizenship.
    institution: registru-centras
    data_service: parent-citizenship
    min_assurance: substantial
    distributions: *forms

  - id: parent-death
    classification: https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/78bb9caa-1c87-4918-9fd6-42cb25bd85d5
    title:
      lt: Vieno iš tėvų mirties įrodymas
      en: Proof of death of parent
    description:
      lt: Motinos arba tėvo mirties data ir vieta.
      en: The date and place of the mother's or the father's death.
    institution: registru-centras
    data_service: parent-death
    min_assurance: substantial
    distributions: *forms

  - id: parent-identity
    classification: https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/78c6d5f3-bca8-40fc-b604-a0ee4d69eb8a
    title:
      lt: Vieno iš tėvų tapatybės įrodymas
      en: Proof of identity of parent
    description:
      lt: Motinos arba tėvo vardas, pavardė ir gimimo data.
      en: The mother's or the father's name and date of birth.
    institution: registru-centras
    data_service: parent-identity
    min_assurance: substantial
    distributions: *forms

  - id: marriage
    classification: https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/5514849c-47da-4521-97cf-349be8ec0b2d
    title:
      lt: Santuokos įrodymas
      en: Proof of marriage
    description:
      lt: Santuokos data, vieta ir sutuoktinis.
      en: The date and place of a marriage, and the spouse.
    institution: registru-centras
    data_service: marriage
    min_assurance: substantial
    sign_in: true
    distributions: *forms
