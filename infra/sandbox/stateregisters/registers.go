// Package stateregisters simulates the company, population, employment and migration registers.
package stateregisters

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/signin/registers"
)

// RegistersPath is the base address of the simulated registers.
const RegistersPath = sandbox.StartPath + "registers"

var (
	janis      = sandbox.Person{PersonalCode: sandbox.PersonalCode("3790930996"), FirstName: "Jānis", LastName: "Izdomāts"}
	population = append([]sandbox.Person{
		sandbox.Namesake, janis, {PersonalCode: sandbox.Child.PersonalCode, FirstName: sandbox.Child.FirstName, LastName: sandbox.Child.LastName},
	}, sandbox.People...)

	companies = map[string][]registers.Company{sandbox.People[0].PersonalCode: {sandbox.Company}}
	children  = map[string][]registers.Child{
		sandbox.People[1].PersonalCode: {sandbox.Child},
		// A register may lag: this child has grown up.
		sandbox.People[3].PersonalCode: {
			{PersonalCode: sandbox.People[0].PersonalCode, FirstName: sandbox.People[0].FirstName, LastName: sandbox.People[0].LastName},
		},
	}
	employments = map[string][]registers.Employment{
		sandbox.People[1].PersonalCode: {{EmployeeCode: "VT0000001", Institution: "Pavyzdžių ministerija"}},
	}
	// Jānis lives in Lithuania and has all three codes. Olena is an e-resident.
	links = []registers.Codes{
		{PersonalCode: janis.PersonalCode, ILTUCode: "90000000002", EIDASCode: "LV/LT/SANDBOX-0002"},
		{ILTUCode: "90000000001"},
	}
)

// Add serves the registers.
func Add(mux *sandbox.Server) error {
	serveRegister(mux, "/companies", byPerson(companies))
	serveRegister(mux, "/person", resident)
	serveRegister(mux, "/children", byPerson(children))
	serveRegister(mux, "/employments", byPerson(employments))
	serveRegister(mux, "/links", linked)
	return nil
}

func serveRegister[A any](mux *sandbox.Server, path string, answer func(registers.Question) A) {
	mux.API("registers", "POST "+RegistersPath+path, sandbox.InJSON(answer))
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
