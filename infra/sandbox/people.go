package sandbox

import (
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/signin"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
)

// Person is a fictional resident.
type Person struct {
	Login        string `json:"login"`
	Password     string `json:"password"`
	PersonalCode string `json:"personal_code"`
	FirstName    string `json:"first_name"`
	LastName     string `json:"last_name"`
}

// Birthday returns the day in the person's code, written 2006-01-02.
func (p Person) Birthday() string {
	day, _ := signin.PersonalCode(p.PersonalCode).Birthday()
	return day.Format(time.DateOnly)
}

// People are the sandbox's residents. Their serial numbers, 990 and up, are far above a day's
// births in Lithuania, so that the codes are unlikely to be anyone's.
var People = []Person{
	person("zydrunas", "3850714991", "Žydrūnas", "Pavyzdaitis"),
	person("ula", "4920229992", "Ūla", "Bandymaitė"),
	person("egle", "6031105993", "Eglė Ąžuolė", "Išgalvotaitė-Šešėlė"),
	person("ceslovas", "3471130994", "Česlovas", "Netikrėnas"),
}

func person(login, digits, firstName, lastName string) Person {
	return Person{login, "test", PersonalCode(digits), firstName, lastName}
}

// PersonalCode completes ten digits with their check digit.
func PersonalCode(digits string) string { return digits + string(signin.CheckDigit(digits)) }

// Subject returns the person as another state names them after an eIDAS sign-in with a Lithuanian means.
func (p Person) Subject() edm.Party {
	return edm.Party{Natural: &edm.Person{
		Assurance: "High", EIDAS: "LT/EE/" + p.PersonalCode, GivenName: p.FirstName, FamilyName: p.LastName, Born: edm.Date(p.Birthday()),
	}}
}

// EIDASPerson is a fictional holder of another member state's eID.
type EIDASPerson struct {
	Login      string `json:"login"`
	Identifier string `json:"identifier"`
	FirstName  string `json:"first_name"`
	LastName   string `json:"last_name"`
	Birthday   string `json:"birthday"`
}

// EIDASPeople are the sandbox's foreigners.
var EIDASPeople = []EIDASPerson{
	{"greta", "DE/LT/SANDBOX-0001", "Greta", "Erfunden", "1988-04-12"},
	{"janis", "LV/LT/SANDBOX-0002", "Jānis", "Izdomāts", "1979-09-30"},
}

// Company is the sandbox's one company. Žydrūnas is its head, and Ūla can use its bank account.
var Company = registers.Company{Code: "300000001", Name: "UAB „Pavyzdžių dirbtuvės“"}

// Child is Ūla's daughter.
var Child = registers.Child{PersonalCode: PersonalCode("6220306995"), FirstName: "Austėja", LastName: "Bandymaitė"}

// Namesake has Eglė's name and birth date, and is someone else. She cannot sign in.
var Namesake = Person{PersonalCode: PersonalCode("6031105994"), FirstName: People[2].FirstName, LastName: People[2].LastName}
