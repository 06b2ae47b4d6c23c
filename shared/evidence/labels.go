package evidence

import "github.com/vartai-gateway/vartai/shared/platform/lang"

// Countries are the states that take part, by their OOTS code.
//
//nolint:misspell // Lithuanian
var Countries = map[string]lang.Text{
	"AT": {LT: "Austrija", EN: "Austria"}, "BE": {LT: "Belgija", EN: "Belgium"}, "BG": {LT: "Bulgarija", EN: "Bulgaria"},
	"CY": {LT: "Kipras", EN: "Cyprus"}, "CZ": {LT: "Čekija", EN: "Czechia"}, "DE": {LT: "Vokietija", EN: "Germany"},
	"DK": {LT: "Danija", EN: "Denmark"}, "EE": {LT: "Estija", EN: "Estonia"}, "EL": {LT: "Graikija", EN: "Greece"},
	"ES": {LT: "Ispanija", EN: "Spain"}, "FI": {LT: "Suomija", EN: "Finland"}, "FR": {LT: "Prancūzija", EN: "France"},
	"HR": {LT: "Kroatija", EN: "Croatia"}, "HU": {LT: "Vengrija", EN: "Hungary"}, "IE": {LT: "Airija", EN: "Ireland"},
	"IS": {LT: "Islandija", EN: "Iceland"}, "IT": {LT: "Italija", EN: "Italy"}, "LI": {LT: "Lichtenšteinas", EN: "Liechtenstein"},
	"LT": {LT: "Lietuva", EN: "Lithuania"}, "LU": {LT: "Liuksemburgas", EN: "Luxembourg"}, "LV": {LT: "Latvija", EN: "Latvia"},
	"MT": {LT: "Malta", EN: "Malta"}, "NL": {LT: "Nyderlandai", EN: "Netherlands"}, "NO": {LT: "Norvegija", EN: "Norway"},
	"PL": {LT: "Lenkija", EN: "Poland"}, "PT": {LT: "Portugalija", EN: "Portugal"}, "RO": {LT: "Rumunija", EN: "Romania"},
	"SE": {LT: "Švedija", EN: "Sweden"}, "SI": {LT: "Slovėnija", EN: "Slovenia"}, "SK": {LT: "Slovakija", EN: "Slovakia"},
}

// Procedures are those of the Single Digital Gateway, by code.
var Procedures = map[string]lang.Text{
	"00":  {LT: "Bandomoji procedūra", EN: "Test procedure"},
	"R1":  {LT: "Gimimo įregistravimo įrodymas", EN: "Proof that a birth is registered"},
	"S1":  {LT: "Gyvenamosios vietos įrodymas", EN: "Proof of residence"},
	"T1":  {LT: "Studijų finansavimas", EN: "Study financing"},
	"T2":  {LT: "Priėmimas į aukštąją mokyklą", EN: "Admission to higher education"},
	"T3":  {LT: "Diplomo ar studijų pripažinimas", EN: "Recognition of a diploma or studies"},
	"U1":  {LT: "Taikytinos socialinės apsaugos teisės nustatymas", EN: "Deciding which social security law applies"},
	"U2":  {LT: "Pranešimas apie pasikeitusias aplinkybes", EN: "Reporting changed circumstances"},
	"U3":  {LT: "Europos sveikatos draudimo kortelė", EN: "European Health Insurance Card"},
	"U4":  {LT: "Pajamų deklaravimas", EN: "Income tax return"},
	"V1":  {LT: "Adreso keitimas", EN: "Change of address"},
	"V2":  {LT: "Transporto priemonės registravimas", EN: "Registering a vehicle"},
	"V3":  {LT: "Kelių mokesčio lipdukai", EN: "Road-use stickers"},
	"V4":  {LT: "Taršos lipdukai", EN: "Emission stickers"},
	"V5":  {LT: "Vairuotojo pažymėjimas", EN: "Driving licence"},
	"W1":  {LT: "Prašymas skirti pensiją", EN: "Claiming a pension"},
	"W2":  {LT: "Duomenys apie pensiją", EN: "Pension information"},
	"X1":  {LT: "Verslo pradžia, keitimas ar nutraukimas", EN: "Starting, changing or closing a business"},
	"X2":  {LT: "Darbdavio registravimas", EN: "Registering an employer"},
	"X3":  {LT: "Darbuotojų registravimas", EN: "Registering employees"},
	"X4":  {LT: "Pelno mokesčio deklaravimas", EN: "Corporate tax return"},
	"X5":  {LT: "Pranešimas apie darbo sutarties pabaigą", EN: "Reporting the end of a work contract"},
	"X6":  {LT: "Socialinio draudimo įmokos", EN: "Social contributions"},
	"X7":  {LT: "Trumpalaikė nuoma", EN: "Short-term rental"},
	"X9":  {LT: "Prekių taisymas ir atnaujinimas", EN: "Repair and refurbished goods"},
	"AM1": {LT: "Profesinės kvalifikacijos pripažinimas", EN: "Recognition of professional qualifications"},
}

// Label returns a code's name in one of those lists, or else the code.
func Label(list map[string]lang.Text, code string) lang.Text {
	if name, known := list[code]; known {
		return name
	}
	return lang.Text{EN: code}
}
