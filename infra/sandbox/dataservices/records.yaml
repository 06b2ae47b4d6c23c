# What the simulated data services hold. Every person, school and number is made up, and so is the format.
# `about` is a login, namesake or company. A list in `content` repeats its field.
- path: /provider/personal-info
  head: {document: birth, issuer: registru-centras, register: GR}
  records:
    - about: zydrunas
      id: GR-G-850714
      issued: 2026-01-12
      title: &birth {lt: Gimimo įrašas, en: Birth record}
      content:
        birth: {date: 1985-07-14, place: Šiauliai, country: LT, sex: M, entry: 1985/1204, office: &siauliai {lt: Šiaulių miesto civilinės metrikacijos skyrius, en: Šiauliai City Civil Registry Office}}
    - about: ula
      id: GR-G-920229
      issued: 2026-01-12
      title: *birth
      content:
        birth: {date: 1992-02-29, place: Varėna, country: LT, sex: F, entry: 1992/0087, office: &varena {lt: Varėnos rajono civilinės metrikacijos skyrius, en: Varėna District Civil Registry Office}}
    - about: ceslovas
      id: GR-G-471130
      issued: 2026-01-12
      title: *birth
      content:
        birth: {date: 1947-11-30, place: Šiauliai, country: LT, sex: M, entry: 1947/0731, office: *siauliai}

- path: /provider/personal-info/citizenship
  head: {document: citizenship, issuer: registru-centras, register: GR}
  records:
    - about: zydrunas
      id: GR-P-850714
      issued: 2026-01-12
      title: &citizen {lt: Lietuvos Respublikos pilietybė, en: Citizenship of the Republic of Lithuania}
      content: {citizenship: {country: LT, since: 1991-11-04}}
    - {about: ula, id: GR-P-920229, issued: 2026-01-12, title: *citizen, content: {citizenship: {country: LT, since: 1992-02-29}}}
    - {about: egle, id: GR-P-031105, issued: 2026-01-12, title: *citizen, content: {citizenship: {country: LT, since: 2003-11-05}}}
    - {about: namesake, id: GR-P-031106, issued: 2026-01-12, title: *citizen, content: {citizenship: {country: LT, since: 2010-06-18}}}

- path: /provider/personal-info/parents-info
  head: {document: parent-identity, issuer: registru-centras, register: GR}
  records:
    - about: ula
      id: GR-T-920229-1
      issued: 2026-01-12
      title: &of-mother {lt: Motina Gražina Bandymienė, en: "Mother, Gražina Bandymienė"}
      content:
        parent: &mother {relation: mother, first_name: Gražina, last_name: Bandymienė, personal_code: "46604129973", birthday: 1966-04-12}
    - about: ula
      id: GR-T-920229-2
      issued: 2026-01-12
      title: &of-father {lt: Tėvas Kęstutis Bandymas, en: "Father, Kęstutis Bandymas"}
      content:
        parent: &father {relation: father, first_name: Kęstutis, last_name: Bandymas, personal_code: "36309259982", birthday: 1963-09-25}

- path: /provider/personal-info/parents-info/citizenship
  head: {document: parent-citizenship, issuer: registru-centras, register: GR}
  records:
    - {about: ula, id: GR-TP-920229, issued: 2026-01-12, title: *of-mother, content: {parent: *mother, citizenship: {country: LT, since: 1991-11-04}}}

- path: /provider/personal-info/parents-info/death
  head: {document: parent-death, issuer: registru-centras, register: GR}
  records:
    - about: ula
      id: GR-TM-920229
      issued: 2026-01-12
      title: *of-father
      content:
        parent: *father
        death: {date: 2021-10-03, place: Daugpilis, country: LV, entry: 2021/0412, office: *varena}

- path: /provider/personal-info/spouse-info
  head: {document: marriage, issuer: registru-centras, register: GR}
  records:
    - about: zydrunas
      id: GR-S-120818
      issued: 2026-01-12
      title: {lt: 2012 m. sudaryta santuoka, en: Marriage of 2012}
      content:
        spouse: {first_name: Rūta, last_name: Pavyzdaitienė, personal_code: "48705039975", birthday: 1987-05-03}
        marriage: {date: 2012-08-18, place: Šiauliai, country: LT, entry: 2012/0566, office: *siauliai}
    - about: ula
      id: GR-S-190622
      issued: 2026-01-12
      title: {lt: 2019 m. sudaryta santuoka, en: Marriage of 2019}
      content:
        spouse: {first_name: Šarūnas, last_name: Tariamasis, personal_code: "39001179980", birthday: 1990-01-17}
        marriage: {date: 2019-06-22, place: Varėna, country: LT, entry: 2019/0058, office: *varena}

- path: /provider/dapkr/preselect/tertiary-education/diploma-info
  head: {document: tertiary-diploma, issuer: nsa, register: DAKPR}
  records:
    - about: ula
      id: DAKPR-B-004417
      issued: 2026-01-12
      title: &of-bachelor {lt: "Informatikos bakalauro diplomas, 2016 m.", en: "Bachelor's diploma in computer science, 2016"}
      content:
        institution: &university {name: {lt: Pavyzdžių universitetas, en: University of Examples}, code: "300000002"}
        diploma: &bachelor
          serial: B 004417
          awarded: 2016-06-23
          programme: {lt: Informatika, en: Computer Science}
          degree: {lt: Informatikos bakalauras, en: Bachelor of Computer Science}
          level: 6
    - about: ula
      id: DAKPR-M-001982
      issued: 2026-01-12
      title: &of-master {lt: "Viešojo administravimo magistro diplomas, 2018 m.", en: "Master's diploma in public administration, 2018"}
      content:
        institution: *university
        diploma: &master
          serial: M 001982
          awarded: 2018-06-21
          programme: {lt: Viešasis administravimas, en: Public Administration}
          degree: {lt: Viešojo administravimo magistras, en: Master of Public Administration}
          level: 7

- path: /provider/dapkr/preselect/tertiary-education/courses-grades
  head: {document: tertiary-grades, issuer: nsa, register: DAKPR}
  records:
    - about: ula
      id: DAKPR-BD-004417
      issued: 2026-01-12
      title: *of-bachelor
      content:
        institution: *university
        diploma: *bachelor
        course:
          - {name: {lt: Matematinė analizė, en: Mathematical Analysis}, credits: 10, grade: 8}
          - {name: {lt: Algoritmai ir duomenų struktūros, en: Algorithms and Data Structures}, credits: 10, grade: 10}
          - {name: {lt: Duomenų bazės, en: Databases}, credits: 5, grade: 9}
          - {name: {lt: Kompiuterių tinklai, en: Computer Networks}, credits: 5, grade: 9}
          - {name: {lt: Bakalauro darbas, en: Bachelor's Thesis}, credits: 15, grade: 10}
    - about: ula
      id: DAKPR-MD-001982
      issued: 2026-01-12
      title: *of-master
      content:
        institution: *university
        diploma: *master
        course: &master-courses
          - {name: {lt: Viešosios politikos analizė, en: Public Policy Analysis}, credits: 10, grade: 9}
          - {name: {lt: Europos Sąjungos teisė, en: European Union Law}, credits: 10, grade: 8}
          - {name: {lt: Magistro darbas, en: Master's Thesis}, credits: 30, grade: 10}

- path: /provider/dapkr/preselect/tertiary-education/diploma-supplement
  head: {document: diploma-supplement, issuer: nsa, register: DAKPR}
  records:
    - about: ula
      id: DAKPR-MP-001982
      issued: 2026-01-12
      title: *of-master
      content:
        institution: *university
        diploma: *master
        studies:
          since: 2016-09-01
          until: 2018-06-21
          study_form: NL
          credits: 120
          thesis: {lt: Vienkartinio duomenų pateikimo principas savivaldybėse, en: The once-only principle in municipalities}
          grading: {lt: "Dešimtbalė, žemiausias teigiamas įvertinimas – 5", en: "Ten points, of which 5 is the lowest pass"}
          entitles: {lt: Stoti į doktorantūrą, en: Doctoral studies}

- path: /provider/dapkr/preselect/tertiary-education/courses
  head: {document: qualification-level, issuer: nsa, register: DAKPR}
  records:
    - {about: ula, id: DAKPR-ML-001982, issued: 2026-01-12, title: *of-master, content: {institution: *university, diploma: *master, course: *master-courses}}

- path: /provider/students/institutions/enrollment
  head: {document: tertiary-enrolment, issuer: nsa, register: SR}
  records:
    - about: ula
      id: SR-25-070311
      issued: 2026-01-12
      valid_from: 2025-09-01
      valid_until: 2031-08-31
      title: {lt: Vadybos doktorantūra, en: Doctoral studies in management}
      content:
        institution: *university
        studies: {programme: &management {lt: Vadyba, en: Management}, level: 8, study_form: I, year: 1, since: 2025-09-01, until: 2031-08-31}

- path: /provider/institution-name-change/smir
  head: {document: institution-name-change, issuer: nsa, register: SMIR}
  records:
    - about: ula
      id: SMIR-300000002-1
      issued: 2026-01-12
      title: {lt: Pavyzdžių universitetas, en: University of Examples}
      keywords: [Pavyzdžių universitetas, University of Examples, Pavyzdžių akademija, Academy of Examples, "300000002"]
      content:
        institution:
          code: "300000002"
          former_name: {lt: Pavyzdžių akademija, en: Academy of Examples}
          name: {lt: Pavyzdžių universitetas, en: University of Examples}
          changed: 2014-09-01

- path: /provider/secondary-students/enrolment-info
  head: {document: secondary-enrolment, issuer: nsa, register: MR}
  records:
    - about: ula
      id: MR-07-118240
      issued: 2026-01-12
      title: {lt: "Bandymų gimnazija, 2007–2011 m.", en: "Trial Gymnasium, 2007–2011"}
      content:
        institution: &school {name: {lt: Bandymų gimnazija, en: Trial Gymnasium}, code: "300000003"}
        schooling: {programme: &secondary {lt: Vidurinio ugdymo programa, en: Secondary education programme}, since: 2007-09-01, until: 2011-07-12}

- path: /provider/dapkr/preselect/secondary-education-info
  head: {document: secondary-diploma, issuer: nsa, register: DAKPR}
  records:
    - about: ula
      id: DAKPR-V-220871
      issued: 2026-01-12
      title: &of-maturity {lt: "Brandos atestatas, 2011 m.", en: "Maturity certificate, 2011"}
      content:
        institution: *school
        diploma: &maturity {name: {lt: Brandos atestatas, en: Maturity certificate}, serial: V 220871, awarded: 2011-07-12, programme: *secondary, level: 4}

- path: /provider/dapkr/secondary-education-grades
  head: {document: secondary-grades, issuer: nsa, register: DAKPR}
  records:
    - about: ula
      id: DAKPR-VP-220871
      issued: 2026-01-12
      title: *of-maturity
      content:
        institution: *school
        diploma: *maturity
        course:
          - {name: &lithuanian {lt: Lietuvių kalba ir literatūra, en: Lithuanian Language and Literature}, grade: 9}
          - {name: &mathematics {lt: Matematika, en: Mathematics}, grade: 10}
          - {name: {lt: Istorija, en: History}, grade: 8}
        exam:
          - {name: *lithuanian, grade: 84}
          - {name: *mathematics, grade: 97}

- path: /provider/dapkr/vocational-info
  head: {document: vocational-diploma, issuer: nsa, register: DAKPR}
  records:
    - about: ula
      id: DAKPR-P-031556
      issued: 2026-01-12
      title: {lt: "Profesinio mokymo diplomas, 2012 m.", en: "Vocational diploma, 2012"}
      content:
        institution: {name: {lt: Išgalvotų amatų mokykla, en: School of Imaginary Crafts}, code: "300000004"}
        diploma:
          serial: P 031556
          awarded: 2012-06-28
          qualification: {lt: Kompiuterių tinklų derintojas, en: Computer network technician}
          level: 4
          entitles: {lt: Stoti į aukštąją mokyklą, en: Higher education}

- path: /provider/tertiary-admission-info
  json: true
  head: {document: tertiary-admission, issuer: lama-bpo, register: BPIS}
  records:
    - about: ula
      id: BP-12-040926
      issued: 2026-01-12
      title: {lt: "Kvietimas studijuoti informatiką, 2012 m.", en: "Offer of a place in computer science, 2012"}
      content:
        institution: *university
        admission:
          date: 2012-07-26
          programme: {lt: Informatika, en: Computer Science}
          level: 6
          study_form: NL
          funding: {lt: Valstybės finansuojama vieta, en: State-funded place}
          score: "9.14"

- path: /provider/company-info
  head: {document: company-extract, issuer: registru-centras, register: JAR}
  records:
    - about: company
      id: JAR-300000001
      issued: 2026-01-12
      title: {lt: Pagrindinių duomenų išrašas, en: Extract of the main details}
      content:
        company:
          name: UAB „Pavyzdžių dirbtuvės“
          code: "300000001"
          legal_form: {lt: Uždaroji akcinė bendrovė, en: Private limited liability company}
          address: Pavyzdžių g. 1, Vilnius
          registered: 2015-03-09
        head: {first_name: Žydrūnas, last_name: Pavyzdaitis, since: 2015-03-09}
