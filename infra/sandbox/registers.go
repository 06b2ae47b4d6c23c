package sandbox

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/vartai-gateway/vartai/shared/signin/registers"
)

// RegistersPath is the base address of the simulated registers.
const RegistersPath = StartPath + "registers"

// Company is the sandbox's one company. Žydrūnas is its head, and Ūla can use its bank account.
var Company = registers.Company{Code: "300000001", Name: "UAB „Pavyzdžių dirbtuvės“"}

// Child is Ūla's daughter.
var Child = registers.Child{PersonalCode: personalCode("6220306995"), FirstName: "Austėja", LastName: "Bandymaitė"}

// Namesake has Eglė's name and birth date, and is someone else. She cannot sign in.
var Namesake = Person{PersonalCode: personalCode("6031105994"), FirstName: People[2].FirstName, LastName: People[2].LastName}

var (
	janis      = Person{PersonalCode: personalCode("3790930996"), FirstName: "Jānis", LastName: "Izdomāts"}
	population = append([]Person{Namesake, janis, {PersonalCode: Child.PersonalCode, FirstName: Child.FirstName, LastName: Child.LastName}}, People...)

	companies = map[string][]registers.Company{People[0].PersonalCode: {Company}}
	children  = map[string][]registers.Child{
		People[1].PersonalCode: {Child},
		// A register may lag: this child has grown up.
		People[3].PersonalCode: {{PersonalCode: People[0].PersonalCode, FirstName: People[0].FirstName, LastName: People[0].LastName}},
	}
	employments = map[string][]registers.Employment{
		People[1].PersonalCode: {{EmployeeCode: "VT0000001", Institution: "Pavyzdžių ministerija"}},
	}
	// Jānis lives in Lithuania and has all three codes. Olena is an e-resident.
	links = []registers.Codes{
		{PersonalCode: janis.PersonalCode, ILTUCode: "90000000002", EIDASCode: "LV/LT/SANDBOX-0002"},
		{ILTUCode: "90000000001"},
	}
)

func addRegisters(mux *pages) error {
	serveRegister(mux, "/companies", byPerson(companies))
	serveRegister(mux, "/person", resident)
	serveRegister(mux, "/children", byPerson(children))
	serveRegister(mux, "/employments", byPerson(employments))
	serveRegister(mux, "/links", linked)
	return nil
}

func serveRegister[A any](mux *pages, path string, answer func(registers.Question) A) {
	mux.api("registers", "POST "+RegistersPath+path, inJSON(answer))
}

func inJSON[Q, A any](answer func(Q) A) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var q Q
		if err := json.NewDecoder(r.Body).Decode(&q); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(answer(q))
	}
}

func resident(q registers.Question) registers.Person {
	for _, p := range population {
		if p.PersonalCode == q.PersonalCode {
			return registers.Person{FirstName: p.FirstName, LastName: p.LastName, Birthday: p.Birthday()}
		}
	}
	return registers.Person{}
}

func byPerson[T any](register map[string][]T) func(registers.Question) []T {
	return func(q registers.Question) []T { return append([]T{}, register[q.PersonalCode]...) }
}

func linked(q registers.Question) registers.Codes {
	same := func(asked, known string) bool { return asked != "" && asked == known }
	for _, codes := range links {
		if same(q.PersonalCode, codes.PersonalCode) || same(q.ILTUCode, codes.ILTUCode) || same(q.EIDASCode, codes.EIDASCode) {
			return codes
		}
	}
	if q.EIDASCode == "" {
		return registers.Codes{}
	}
	// Deriving the new code keeps it the same across restarts.
	sum := sha256.Sum256([]byte(q.EIDASCode))
	return registers.Codes{EIDASCode: q.EIDASCode, ILTUCode: fmt.Sprintf("91%09d", binary.BigEndian.Uint32(sum[:])%1_000_000_000)}
}
