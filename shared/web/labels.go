package web

import (
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/lang"
)

var itemLabels = map[identity.Item]lang.Text{
	identity.LTPersonalCode: {LT: "Asmens kodas", EN: "Personal code"},
	identity.ILTUCode:       {LT: "Užsieniečio ILTU kodas", EN: "Foreigner's ILTU code"},
	identity.EIDASCode:      {LT: "eIDAS identifikatorius", EN: "eIDAS identifier"},
	identity.CompanyCode:    {LT: "Juridinio asmens kodas", EN: "Company code"},
	identity.EmployeeCode:   {LT: "Viešojo sektoriaus darbuotojo kodas", EN: "Public employee code"},
	identity.Login:          {LT: "Naudotojo vardas", EN: "User name"},
	identity.PlatformID:     {LT: "Identifikatorius Vartuose", EN: "Vartai identifier"},
	identity.FirstName:      {LT: "Vardas", EN: "First name"},
	identity.LastName:       {LT: "Pavardė", EN: "Last name"},
	identity.CompanyName:    {LT: "Juridinio asmens pavadinimas", EN: "Company name"},
	identity.Address:        {LT: "Adresas", EN: "Address"},
	identity.Email:          {LT: "El. pašto adresas", EN: "E-mail address"},
	identity.Phone:          {LT: "Telefono numeris", EN: "Phone number"},
	identity.Birthday:       {LT: "Gimimo data", EN: "Date of birth"},
	identity.Nationality:    {LT: "Šalis", EN: "Country"},
	identity.ProxyType:      {LT: "Atstovavimo tipas", EN: "Kind of representation"},
	identity.ProxySource:    {LT: "Atstovavimo šaltinis", EN: "Source of representation"},
}

var meansLabels = map[identity.Means]lang.Text{
	identity.TestPassword:      {LT: "Bandomasis prisijungimas", EN: "Test sign-in"},
	identity.IdentityCard:      {LT: "Asmens tapatybės kortelė", EN: "Identity card"},
	identity.EmployeeCard:      {LT: "Valstybės tarnautojo pažymėjimas", EN: "Public employee card"},
	identity.Bank:              {LT: "Elektroninė bankininkystė", EN: "Online banking"},
	identity.EIDAS:             {LT: "Kitos ES šalies priemonė (eIDAS)", EN: "Another EU country's eID (eIDAS)"},
	identity.SignatureProvider: {LT: "Elektroninis parašas", EN: "Electronic signature"},
	identity.EResidentCard:     {LT: "E. rezidento kortelė", EN: "E-resident card"},
}

// Label returns what people call an item or a means. Templates reach it as {{label}}.
func Label(name string) lang.Text {
	if text, ok := itemLabels[identity.Item(name)]; ok {
		return text
	}
	if text, ok := meansLabels[identity.Means(name)]; ok {
		return text
	}
	return lang.Text{EN: name}
}
