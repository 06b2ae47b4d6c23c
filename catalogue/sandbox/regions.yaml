# What the simulated directory's questions need. An installation loads whole lists: see docs/reference/common-services.md.
classifiers:
  - id: nuts
    name: {lt: NUTS regionai, en: NUTS regions}
    values:
      DE2: {lt: Bavarija, en: Bavaria}
      DE21: {lt: Aukštutinė Bavarija, en: Upper Bavaria}
      DE3: {lt: Berlynas, en: Berlin}
      DE30: {lt: Berlynas, en: Berlin}
      DE6: {lt: Hamburgas, en: Hamburg}
      DE60: {lt: Hamburgas, en: Hamburg}

  - id: lau
    name: {lt: Savivaldybės, en: Municipalities}
    values:
      "ES:08019": {lt: Barselona, en: Barcelona}
      "ES:28079": {lt: Madridas, en: Madrid}
      "ES:41091": {lt: Sevilija, en: Seville}

  - id: birth_place
    name: {lt: Gimimo vietų rūšys, en: Kinds of birthplace}
    source: https://sr.oots.tech.ec.europa.eu/codelists/DE/sandbox-birth-places
    values:
      hospital: {lt: Ligoninėje, en: In a hospital}
      home: {lt: Namuose, en: At home}
      elsewhere: {lt: Kitur, en: Elsewhere}
