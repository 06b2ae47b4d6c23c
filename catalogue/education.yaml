# The registers of diplomas, students, pupils and educational institutions.
# The UUIDs are ours: put the Semantic Repository's in their place. See docs/reference/catalogue.md.
institutions:
  - id: nsa
    code: "305238040"
    name: {lt: Nacionalinė švietimo agentūra, en: National Agency for Education}
    address: {city: Vilnius}

data_services:
  - id: tertiary-enrolment
    name: {lt: Studentai, en: Students}
    url: /provider/students/institutions/enrollment
    format: xml
  - id: institution-name-change
    name: {lt: Institucijų pavadinimų pakeitimai, en: Changes of institutions' names}
    url: /provider/institution-name-change/smir
    format: xml
  - id: tertiary-grades
    name: {lt: Studijų dalykai ir įvertinimai, en: Tertiary courses and grades}
    url: /provider/dapkr/preselect/tertiary-education/courses-grades
    format: xml
  - id: diploma-supplement
    name: {lt: Diplomų priedėliai, en: Diploma supplements}
    url: /provider/dapkr/preselect/tertiary-education/diploma-supplement
    format: xml
  - id: secondary-enrolment
    name: {lt: Mokiniai, en: Pupils}
    url: /provider/secondary-students/enrolment-info
    format: xml
  - id: qualification-level
    name: {lt: Kvalifikacijų lygiai, en: Qualification levels}
    url: /provider/dapkr/preselect/tertiary-education/courses
    format: xml
  - id: secondary-diploma
    name: {lt: Brandos atestatai, en: Maturity certificates}
    url: /provider/dapkr/preselect/secondary-education-info
    format: xml
  - id: tertiary-diploma
    name: {lt: Aukštojo mokslo diplomai, en: Tertiary diplomas}
    url: /provider/dapkr/preselect/tertiary-education/diploma-info
    format: xml
  - id: vocational-diploma
    name: {lt: Profesinio mokymo diplomai, en: Vocational diplomas}
    url: /provider/dapkr/vocational-info
    format: xml
  - id: secondary-grades
    name: {lt: Brandos atestatų priedai, en: Secondary transcripts}
    url: /provider/dapkr/secondary-education-grades
    format: xml

evidence_types:
  - id: tertiary-enrolment
    classification: https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/8d572cbd-1a9b-45e7-bbbb-7d07462567fa
    title:
      lt: Studijų aukštojoje mokykloje įrodymas
      en: Proof of enrolment in tertiary education institution
    description:
      lt: Kur ir pagal kokią programą asmuo studijuoja.
      en: Where a person studies, and on which programme.
    institution: nsa
    data_service: tertiary-enrolment
    min_assurance: substantial
    distributions: &forms
      - {format: application/pdf, language: lt, transformation: certificate-lt}
      - {format: application/pdf, language: en, transformation: certificate-en}
      - format: application/xml
        conforms_to: https://sr.oots.tech.ec.europa.eu/distributions/13eb7499-413a-4e6c-869b-f59cb86470c0
        transformation: evidence-xml

  - id: institution-name-change
    classification: https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/b12cbbc9-cd2c-42d7-b61b-0489c59c7259
    title:
      lt: Mokslo ir studijų institucijos pavadinimo pakeitimo įrodymas
      en: Proof of change of academic institution name
    description:
      lt: Ankstesnis ir dabartinis institucijos pavadinimai.
      en: An institution's former and present names.
    institution: nsa
    data_service: institution-name-change
    min_assurance: substantial
    by_name: true
    preselection:
      by: parameter
      label: {lt: Institucijos pavadinimas arba kodas, en: The institution's name or code}
      hint: {lt: "Įrašykite taip, kaip nurodyta jūsų diplome.", en: Write it as it appears on your diploma.}
    distributions: *forms

  - id: tertiary-grades
    classification: https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/84c4dbfb-b47c-42ba-9433-70dc5f170638
    title:
      lt: Aukštojoje mokykloje studijuotų dalykų ir įvertinimų įrodymas
      en: Proof of tertiary education courses and grades
    description:
      lt: Studijuoti dalykai, jų kreditai ir įvertinimai.
      en: The courses taken, with their credits and grades.
    institution: nsa
    data_service: tertiary-grades
    min_assurance: substantial
    preselection:
      by: list
      label: {lt: Pasirinkite diplomą, en: Choose a diploma}
    distributions: *forms

  - id: diploma-supplement
    classification: https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/b889b6e9-6316-44e1-8999-426f66d5b8c6
    title:
      lt: Aukštojo mokslo diplomo priedėlio įrodymas
      en: Proof of tertiary education diploma supplement
    description:
      lt: Baigtų studijų pobūdis, lygmuo ir rezultatai.
      en: The nature, level and results of completed studies.
    institution: nsa
    data_service: diploma-supplement
    min_assurance: substantial
    preselection:
      by: list
      label: {lt: Pasirinkite diplomą, en: Choose a diploma}
    distributions: *forms

  - id: secondary-enrolment
    classification: https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/bf7c8a16-1e15-4cea-9e03-4038968fd615
    title:
      lt: Mokymosi vidurinio ugdymo įstaigoje įrodymas
      en: Proof of enrolment in secondary education institution
    description:
      lt: Kurioje mokykloje ir kada asmuo mokėsi.
      en: Which school a person attended, and when.
    institution: nsa
    data_service: secondary-enrolment
    min_assurance: substantial
    distributions: *forms

  - id: qualification-level
    classification: https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/f15cef2d-11ee-470b-a975-32b62d056fec
    title:
      lt: Aukštojo mokslo kvalifikacijos lygio ir studijų dalykų įrodymas
      en: Proof of qualification level of tertiary education diploma, certificate or degree and its courses
    description:
      lt: Kvalifikacijos lygis ir ją sudarantys dalykai.
      en: A qualification's level, and the courses that make it up.
    institution: nsa
    data_service: qualification-level
    min_assurance: substantial
    preselection:
      by: list
      label: {lt: Pasirinkite diplomą, en: Choose a diploma}
    distributions: *forms

  - id: secondary-diploma
    classification: https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/de229b35-b5c5-438f-a3f2-14412b5de052
    title:
      lt: Vidurinio išsilavinimo įrodymas
      en: Proof of secondary education diploma or certificate
    description:
      lt: Brandos atestato duomenys.
      en: The details of a maturity certificate.
    institution: nsa
    data_service: secondary-diploma
    min_assurance: substantial
    preselection:
      by: list
      label: {lt: Pasirinkite atestatą, en: Choose a certificate}
    distributions: *forms

  - id: tertiary-diploma
    classification: https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/db019fef-3a60-486e-a9a7-697bb87bef4b
    title:
      lt: Aukštojo mokslo diplomo, pažymėjimo ar laipsnio įrodymas
      en: Proof of tertiary education diploma, certificate or degree
    description:
      lt: Diplomas ir juo suteiktas laipsnis.
      en: A diploma, and the degree that it confers.
    institution: nsa
    data_service: tertiary-diploma
    min_assurance: substantial
    preselection:
      by: list
      label: {lt: Pasirinkite diplomą, en: Choose a diploma}
    distributions: *forms

  - id: vocational-diploma
    classification: https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/3f44a596-dcf4-4f0a-9c59-b8383ec926e9
    title:
      lt: Profesinio mokymo pažymėjimo, suteikiančio teisę stoti į aukštąją mokyklą, įrodymas
      en: Proof of vocational education or training certificate that entitles admission to tertiary education
    description:
      lt: Profesinio mokymo diplomas ir įgyta kvalifikacija.
      en: A vocational diploma, and the qualification gained.
    institution: nsa
    data_service: vocational-diploma
    min_assurance: substantial
    distributions: *forms

  - id: secondary-grades
    classification: https://sr.oots.tech.ec.europa.eu/evidencetypeclassifications/LT/34708f7a-95ec-42b7-b0c1-089d0d6e0ca3
    title:
      lt: Vidurinio ugdymo dalykų ir įvertinimų įrodymas
      en: Proof of secondary school courses and grades (transcript)
    description:
      lt: Metiniai įvertinimai ir brandos egzaminų rezultatai.
      en: Final grades, and the results of the maturity examinations.
    institution: nsa
    data_service: secondary-grades
    min_assurance: substantial
    distributions: *forms
