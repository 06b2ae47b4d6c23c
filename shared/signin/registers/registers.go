// Package registers asks the company, population, employment and migration registers, by the
// contract in openapi.yaml.
package registers

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/partner"
	"github.com/vartai-gateway/vartai/shared/signin"
)

const maxAnswerBytes = 1 << 20

// Client asks one adapter. With no URL, the registers know nobody. Every failure is signin.ErrRegisterDown.
type Client struct {
	URL, Token string
	HTTP       *http.Client
}

// Company is one that a person legally represents.
type Company struct {
	Code string `json:"code"`
	Name string `json:"name"`
}

// Child is one whom a person may represent.
type Child struct {
	PersonalCode string `json:"personal_code"`
	FirstName    string `json:"first_name"`
	LastName     string `json:"last_name"`
}

// Employment is a post in the public sector.
type Employment struct {
	EmployeeCode string `json:"employee_code"`
	Institution  string `json:"institution"`
}

// Person is a resident as the population register knows them. Birthday is written 2006-01-02.
type Person struct {
	FirstName string `json:"first_name,omitempty"`
	LastName  string `json:"last_name,omitempty"`
	Birthday  string `json:"birthday,omitempty"`
}

// Codes are one person's codes.
type Codes struct {
	PersonalCode string `json:"personal_code,omitempty"`
	ILTUCode     string `json:"iltu_code,omitempty"`
	EIDASCode    string `json:"eidas_code,omitempty"`
}

// Question names a person by one code. A foreigner who may need an ILTU code is described too.
type Question struct {
	Codes
	FirstName string `json:"first_name,omitempty"`
	LastName  string `json:"last_name,omitempty"`
	Birthday  string `json:"birthday,omitempty"`
}

// Companies asks the company register.
func (c Client) Companies(ctx context.Context, personalCode string) ([]Company, error) {
	return list(ctx, c, "/companies", personalCode, func(company Company) bool {
		return len(company.Code) == 9 && strings.Trim(company.Code, "0123456789") == "" && isText(company.Name)
	})
}

// Person asks the population register whose a code is. The Person is zero if it is nobody's.
func (c Client) Person(ctx context.Context, personalCode string) (Person, error) {
	if !isPersonalCode(personalCode) {
		return Person{}, nil
	}
	return ask(ctx, c, "/person", Question{Codes: Codes{PersonalCode: personalCode}}, func(p Person) bool {
		_, err := time.Parse(time.DateOnly, p.Birthday)
		_, dated := signin.PersonalCode(personalCode).Birthday()
		return p == Person{} || areNames(p.FirstName, p.LastName) && (err == nil || p.Birthday == "" && !dated)
	})
}

// CompanyCodes is Companies, for only the codes.
func (c Client) CompanyCodes(ctx context.Context, personalCode string) (codes []string, err error) {
	companies, err := c.Companies(ctx, personalCode)
	for _, company := range companies {
		codes = append(codes, company.Code)
	}
	return codes, err
}

// Children asks the population register.
func (c Client) Children(ctx context.Context, personalCode string) ([]Child, error) {
	return list(ctx, c, "/children", personalCode, func(child Child) bool {
		return isPersonalCode(child.PersonalCode) && areNames(child.FirstName, child.LastName)
	})
}

// Employments asks the register of public employees.
func (c Client) Employments(ctx context.Context, personalCode string) ([]Employment, error) {
	return list(ctx, c, "/employments", personalCode, func(e Employment) bool { return isText(e.EmployeeCode) && isText(e.Institution) })
}

// Links asks the migration register.
func (c Client) Links(ctx context.Context, q Question) (Codes, error) {
	return ask(ctx, c, "/links", q, func(found Codes) bool {
		fits := func(asked, got string, valid func(string) bool) bool {
			return (got == "" || valid(got)) && (asked == "" || asked == got)
		}
		return found == Codes{} || fits(q.PersonalCode, found.PersonalCode, isPersonalCode) &&
			fits(q.ILTUCode, found.ILTUCode, isText) && fits(q.EIDASCode, found.EIDASCode, isText)
	})
}

func list[T any](ctx context.Context, c Client, path, personalCode string, valid func(T) bool) ([]T, error) {
	if personalCode == "" {
		return nil, nil
	}
	return ask(ctx, c, path, Question{Codes: Codes{PersonalCode: personalCode}}, func(all []T) bool {
		return all != nil && !slices.ContainsFunc(all, func(one T) bool { return !valid(one) })
	})
}

func ask[A any](ctx context.Context, c Client, path string, q Question, valid func(A) bool) (A, error) {
	var answer, none A
	if c.URL == "" {
		return none, nil
	}
	body, err := partner.Ask(ctx, partner.Endpoint{
		URL: strings.TrimSuffix(c.URL, "/") + path, Token: c.Token, HTTP: c.HTTP, Limit: maxAnswerBytes,
	}, q)
	// The parser's own message may quote personal data.
	if err == nil && (json.Unmarshal(body, &answer) != nil || !valid(answer)) {
		err = errors.New("the answer does not keep to the contract")
	}
	if err != nil {
		return none, signin.ErrRegisterDown.Because(fmt.Errorf("registers %s: %w", path, err))
	}
	return answer, nil
}

func isPersonalCode(code string) bool {
	_, err := signin.ParsePersonalCode(code)
	return err == nil
}

func areNames(first, last string) bool {
	return signin.HasName(first, last) && (first == "" || isText(first)) && (last == "" || isText(last))
}

func isText(s string) bool { return charset.IsText(s, 300) }
