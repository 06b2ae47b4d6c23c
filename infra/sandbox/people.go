package sandbox

import (
	"time"

	"github.com/vartai-gateway/vartai/shared/signin"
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
	return Person{login, "test", personalCode(digits), firstName, lastName}
}

func personalCode(digits string) string { return digits + string(signin.CheckDigit(digits)) }
