package web

import (
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/signin"
)

var itemLabels = map[signin.Item]lang.Text{
	signin.LTPersonalCode: {LT: "Asmens kodas", EN: "Personal code"},
	signin.ILTUCode:       {LT: "Užsieniečio ILTU kodas", EN: "Foreigner's ILTU code"},
	signin.EIDASCode:      {LT: "eIDAS identifikatorius", EN: "eIDAS identifier"},
	signin.CompanyCode:    {LT: "Juridinio asmens kodas", EN: "Company code"},
	signin.EmployeeCode:   {LT: "Viešojo sektoriaus darbuotojo kodas", EN: "Public employee code"},
	signin.Login:          {LT: "Naudotojo vardas", EN: "User name"},
	signin.PlatformID:     {LT: "Identifikatorius Vartuose", EN: "Vartai identifier"},
	signin.FirstName:      {LT: "Vardas", EN: "First name"},
	signin.LastName:       {LT: "Pavardė", EN: "Last name"},
	signin.CompanyName:    {LT: "Juridinio asmens pavadinimas", EN: "Company name"},
	signin.Address:        {LT: "Adresas", EN: "Address"},
	signin.Email:          {LT: "El. pašto adresas", EN: "E-mail address"},
	signin.Phone:          {LT: "Telefono numeris", EN: "Phone number"},
	signin.Birthday:       {LT: "Gimimo data", EN: "Date of birth"},
	signin.Nationality:    {LT: "Šalis", EN: "Country"},
	signin.ProxyType:      {LT: "Atstovavimo tipas", EN: "Kind of representation"},
	signin.ProxySource:    {LT: "Atstovavimo šaltinis", EN: "Source of representation"},
}

var meansLabels = map[signin.Means]lang.Text{
	signin.TestPassword:      {LT: "Bandomasis prisijungimas", EN: "Test sign-in"},
	signin.IdentityCard:      {LT: "Asmens tapatybės kortelė", EN: "Identity card"},
	signin.EmployeeCard:      {LT: "Valstybės tarnautojo pažymėjimas", EN: "Public employee card"},
	signin.Bank:              {LT: "Elektroninė bankininkystė", EN: "Online banking"},
	signin.EIDAS:             {LT: "Kitos ES šalies priemonė (eIDAS)", EN: "Another EU country's eID (eIDAS)"},
	signin.SignatureProvider: {LT: "Elektroninis parašas", EN: "Electronic signature"},
	signin.EResidentCard:     {LT: "E. rezidento kortelė", EN: "E-resident card"},
}

// Label returns what people call an item or a means. Templates reach it as {{label}}.
func Label(name string) lang.Text {
	if text, ok := itemLabels[signin.Item(name)]; ok {
		return text
	}
	if text, ok := meansLabels[signin.Means(name)]; ok {
		return text
	}
	return lang.Text{EN: name}
}
