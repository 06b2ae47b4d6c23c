package signin

import (
	"cmp"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

var itemLabels = map[Item]lang.Text{
	LTPersonalCode: {LT: "Asmens kodas", EN: "Personal code"},
	ILTUCode:       {LT: "Užsieniečio ILTU kodas", EN: "Foreigner's ILTU code"},
	EIDASCode:      {LT: "eIDAS identifikatorius", EN: "eIDAS identifier"},
	CompanyCode:    {LT: "Juridinio asmens kodas", EN: "Company code"},
	EmployeeCode:   {LT: "Viešojo sektoriaus darbuotojo kodas", EN: "Public employee code"},
	Login:          {LT: "Naudotojo vardas", EN: "User name"},
	PlatformID:     {LT: "Identifikatorius Vartuose", EN: "Vartai identifier"},
	FirstName:      {LT: "Vardas", EN: "First name"},
	LastName:       {LT: "Pavardė", EN: "Last name"},
	CompanyName:    {LT: "Juridinio asmens pavadinimas", EN: "Company name"},
	Address:        {LT: "Adresas", EN: "Address"},
	Email:          {LT: "El. pašto adresas", EN: "E-mail address"},
	Phone:          {LT: "Telefono numeris", EN: "Phone number"},
	Birthday:       {LT: "Gimimo data", EN: "Date of birth"},
	Nationality:    {LT: "Šalis", EN: "Country"},
	ProxyType:      {LT: "Atstovavimo tipas", EN: "Kind of representation"},
	ProxySource:    {LT: "Atstovavimo šaltinis", EN: "Source of representation"},
}

var meansLabels = map[Means]lang.Text{
	TestPassword:      {LT: "Bandomasis prisijungimas", EN: "Test sign-in"},
	IdentityCard:      {LT: "Asmens tapatybės kortelė", EN: "Identity card"},
	EmployeeCard:      {LT: "Valstybės tarnautojo pažymėjimas", EN: "Public employee card"},
	Bank:              {LT: "Elektroninė bankininkystė", EN: "Online banking"},
	EIDAS:             {LT: "Kitos ES šalies priemonė (eIDAS)", EN: "Another EU country's eID (eIDAS)"},
	SignatureProvider: {LT: "Elektroninis parašas", EN: "Electronic signature"},
	EResidentCard:     {LT: "E. rezidento kortelė", EN: "E-resident card"},
}

// Label returns what people call the item.
func (i Item) Label() lang.Text { return cmp.Or(itemLabels[i], lang.Text{EN: string(i)}) }

// Label returns what people call the means.
func (m Means) Label() lang.Text { return cmp.Or(meansLabels[m], lang.Text{EN: string(m)}) }
