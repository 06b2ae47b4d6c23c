# A record's field that has the name of a classifier holds one of its codes.
classifiers:
  - id: document
    name: {lt: Dokumentų pavadinimai, en: Titles of documents}
    values:
      birth: {lt: Pažyma apie gimimą, en: Certificate of birth}
      citizenship: {lt: Pažyma apie pilietybę, en: Certificate of citizenship}
      parent-citizenship: {lt: Pažyma apie vieno iš tėvų pilietybę, en: Certificate of a parent's citizenship}
      parent-death: {lt: Pažyma apie vieno iš tėvų mirtį, en: Certificate of a parent's death}
      parent-identity: {lt: Pažyma apie vieno iš tėvų tapatybę, en: Certificate of a parent's identity}
      marriage: {lt: Pažyma apie santuoką, en: Certificate of marriage}
      tertiary-enrolment: {lt: Pažyma apie studijas, en: Certificate of enrolment in higher education}
      institution-name-change: {lt: Pažyma apie institucijos pavadinimo pakeitimą, en: Certificate of an institution's change of name}
      tertiary-grades: {lt: Studijų dalykų ir įvertinimų išrašas, en: Transcript of courses and grades}
      diploma-supplement: {lt: Diplomo priedėlio išrašas, en: Extract from a diploma supplement}
      secondary-enrolment: {lt: Pažyma apie mokymąsi, en: Certificate of enrolment in secondary education}
      qualification-level: {lt: Pažyma apie kvalifikacijos lygį, en: Certificate of qualification level}
      secondary-diploma: {lt: Pažyma apie vidurinį išsilavinimą, en: Certificate of secondary education}
      tertiary-diploma: {lt: Pažyma apie aukštojo mokslo diplomą, en: Certificate of a higher education diploma}
      vocational-diploma: {lt: Pažyma apie profesinio mokymo diplomą, en: Certificate of a vocational diploma}
      secondary-grades: {lt: Brandos atestato priedo išrašas, en: Secondary school transcript}
      tertiary-admission: {lt: Pažyma apie priėmimą studijuoti, en: Certificate of admission to higher education}
      company-extract: {lt: Juridinių asmenų registro išrašas, en: Extract from the Register of Legal Entities}

  - id: issuer
    name: {lt: Dokumentus išduodančios institucijos, en: Issuing institutions}
    values:
      registru-centras: {lt: Valstybės įmonė Registrų centras, en: State Enterprise Centre of Registers}
      nsa: {lt: Nacionalinė švietimo agentūra, en: National Agency for Education}
      lama-bpo: {lt: Lietuvos aukštųjų mokyklų asociacija bendrajam priėmimui organizuoti, en: Lithuanian Association of Higher Education Institutions for General Admission}

  - id: register
    name: {lt: Registrai, en: Registers}
    values:
      GR: {lt: Lietuvos Respublikos gyventojų registras, en: Population Register of the Republic of Lithuania}
      JAR: {lt: Juridinių asmenų registras, en: Register of Legal Entities}
      DAKPR: {lt: "Diplomų, atestatų ir kvalifikacijos pažymėjimų registras", en: Register of Diplomas and Certificates}
      SR: {lt: Studentų registras, en: Register of Students}
      MR: {lt: Mokinių registras, en: Register of Pupils}
      SMIR: {lt: Švietimo ir mokslo institucijų registras, en: Register of Education and Research Institutions}
      BPIS: {lt: Bendrojo priėmimo informacinė sistema, en: General Admission Information System}

  # A start: add the rest of ISO 3166-1 that your registers use.
  - id: country
    name: {lt: Valstybės, en: Countries}
    values:
      EE: {lt: Estijos Respublika, en: Republic of Estonia}
      LT: {lt: Lietuvos Respublika, en: Republic of Lithuania}
      LV: {lt: Latvijos Respublika, en: Republic of Latvia}
      PL: {lt: Lenkijos Respublika, en: Republic of Poland}

  - id: sex
    name: {lt: Lytis, en: Sex}
    values:
      F: {lt: Moteris, en: Female}
      M: {lt: Vyras, en: Male}

  - id: relation
    name: {lt: Giminystės ryšiai, en: Relationships}
    values:
      mother: {lt: Motina, en: Mother}
      father: {lt: Tėvas, en: Father}

  - id: level
    name: {lt: Kvalifikacijų lygiai, en: Qualification levels}
    values:
      "4": {lt: IV lygis (EKS 4), en: Level 4 (EQF 4)}
      "5": {lt: "V lygis (EKS 5), trumposios studijos", en: "Level 5 (EQF 5), short cycle"}
      "6": {lt: "VI lygis (EKS 6), pirmoji pakopa", en: "Level 6 (EQF 6), first cycle"}
      "7": {lt: "VII lygis (EKS 7), antroji pakopa", en: "Level 7 (EQF 7), second cycle"}
      "8": {lt: "VIII lygis (EKS 8), trečioji pakopa", en: "Level 8 (EQF 8), third cycle"}

  - id: study_form
    name: {lt: Studijų formos, en: Modes of study}
    values:
      NL: {lt: Nuolatinė, en: Full-time}
      I: {lt: Ištęstinė, en: Part-time}

  # The label of each of a record's fields. One that is not here is shown under its own name.
  - id: field
    name: {lt: Laukų pavadinimai, en: Labels of fields}
    values:
      address: {lt: Buveinė, en: Registered office}
      admission: {lt: Priėmimas, en: Admission}
      awarded: {lt: Išdavimo data, en: Date of award}
      birth: {lt: Gimimas, en: Birth}
      birthday: {lt: Gimimo data, en: Date of birth}
      changed: {lt: Pakeitimo data, en: Date of the change}
      citizenship: {lt: Pilietybė, en: Citizenship}
      code: {lt: Kodas, en: Code}
      company: {lt: Juridinis asmuo, en: Legal entity}
      country: {lt: Valstybė, en: Country}
      course: {lt: Dalykai, en: Courses}
      credits: {lt: Kreditai (ECTS), en: Credits (ECTS)}
      date: {lt: Data, en: Date}
      death: {lt: Mirtis, en: Death}
      degree: {lt: Laipsnis, en: Degree}
      diploma: {lt: Išsilavinimo dokumentas, en: Credential}
      document: {lt: Dokumentas, en: Document}
      entitles: {lt: Suteikiama teisė, en: Gives access to}
      entry: {lt: Įrašo numeris, en: Entry number}
      exam: {lt: Brandos egzaminai, en: Maturity examinations}
      first_name: {lt: Vardas, en: Given names}
      former_name: {lt: Ankstesnis pavadinimas, en: Former name}
      funding: {lt: Finansavimas, en: Funding}
      grade: {lt: Įvertinimas, en: Grade}
      grading: {lt: Vertinimo sistema, en: Grading scale}
      head: {lt: Vadovas, en: Head}
      institution: {lt: Švietimo įstaiga, en: Educational institution}
      issued: {lt: Data, en: Date of issue}
      issuer: {lt: Išdavė, en: Issued by}
      last_name: {lt: Pavardė, en: Family name}
      legal_form: {lt: Teisinė forma, en: Legal form}
      level: {lt: Kvalifikacijos lygis, en: Qualification level}
      marriage: {lt: Santuoka, en: Marriage}
      name: {lt: Pavadinimas, en: Name}
      number: {lt: Numeris, en: Number}
      office: {lt: Įregistravusi įstaiga, en: Registered by}
      parent: {lt: Motina arba tėvas, en: Parent}
      person: {lt: Asmuo, en: Person}
      personal_code: {lt: Asmens kodas, en: Personal code}
      place: {lt: Vieta, en: Place}
      programme: {lt: Programa, en: Programme}
      qualification: {lt: Kvalifikacija, en: Qualification}
      register: {lt: Registras, en: Register}
      registered: {lt: Įregistravimo data, en: Date of registration}
      relation: {lt: Giminystės ryšys, en: Relationship}
      remark: {lt: Pastaba, en: Remark}
      schooling: {lt: Mokymasis, en: Schooling}
      score: {lt: Konkursinis balas, en: Admission score}
      serial: {lt: Serija ir numeris, en: Series and number}
      sex: {lt: Lytis, en: Sex}
      since: {lt: Nuo, en: From}
      spouse: {lt: Sutuoktinis (-ė), en: Spouse}
      studies: {lt: Studijos, en: Studies}
      study_form: {lt: Studijų forma, en: Mode of study}
      thesis: {lt: Baigiamasis darbas, en: Final thesis}
      until: {lt: Iki, en: Until}
      year: {lt: Kursas, en: Year of study}
