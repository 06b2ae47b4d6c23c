package banklinkauth

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/signin"
)

// Customer is whom a bank vouches for.
type Customer struct {
	Code signin.PersonalCode
	// Name is the full name, in the bank's own order.
	Name string
	// CompanyCode is set if the person came through a company's account. CompanyName may then be too.
	CompanyCode, CompanyName string
}

// infoKeys gives the Lithuanian banks' key for each key of VK_INFO that we read. The others are
// those of banks whose software is Estonian.
var infoKeys = map[string]string{
	"ID": "ID", "NAME": "NAME", "OWNER_ID": "OWNER_ID", "OWNER_NAME": "OWNER_NAME",
	"ISIK": "ID", "NIMI": "NAME", "REG": "OWNER_ID", "EVNIMI": "OWNER_NAME",
}

func customerIn(f banklink.Fields) (Customer, error) {
	// Estonian codes have the same shape and check digit as ours.
	if country, ok := f["VK_COUNTRY"]; ok && country != "LT" {
		return Customer{}, errors.New("VK_COUNTRY is not LT: only Lithuanian personal codes are accepted")
	}
	if code, ok := f["VK_USER_ID"]; ok {
		return person("VK_USER_ID", code, "VK_USER_NAME", f["VK_USER_NAME"])
	}
	return parseInfo(f["VK_INFO"])
}

func person(codeField, code, nameField, name string) (Customer, error) {
	checked, err := signin.ParsePersonalCode(code)
	if err != nil {
		return Customer{}, fmt.Errorf("%s: %w", codeField, err)
	}
	if strings.TrimSpace(name) == "" || !printable(name) {
		return Customer{}, fmt.Errorf("%s is empty or not printable", nameField)
	}
	return Customer{Code: checked, Name: name}, nil
}

// parseInfo reads KEY:value;KEY:value. Nothing escapes a semicolon, so a value could pose as
// further parts. It cannot replace one, since no key may come twice in any spelling.
func parseInfo(info string) (Customer, error) {
	parts := map[string]string{}
	for part := range strings.SplitSeq(strings.TrimSuffix(info, ";"), ";") {
		spelt, value, ok := strings.Cut(part, ":")
		if !ok {
			return Customer{}, errors.New("VK_INFO is not a list of KEY:value parts with ; between them")
		}
		key, known := infoKeys[strings.TrimSpace(spelt)]
		if _, repeated := parts[key]; repeated {
			return Customer{}, fmt.Errorf("VK_INFO has %s twice", key)
		}
		if known {
			parts[key] = strings.TrimSpace(value)
		}
	}
	c, err := person("ID in VK_INFO", parts["ID"], "NAME in VK_INFO", parts["NAME"])
	if err != nil {
		return Customer{}, err
	}
	// The account's owner may be a person, whose code is longer than a company's nine digits.
	if owner := parts["OWNER_ID"]; len(owner) == 9 && strings.Trim(owner, "0123456789") == "" {
		c.CompanyCode, c.CompanyName = owner, parts["OWNER_NAME"]
	}
	if !printable(c.CompanyName) {
		return Customer{}, errors.New("OWNER_NAME in VK_INFO is not printable")
	}
	return c, nil
}

// CanCarry reports whether Find could find a name in the reply.
func (c Contract) CanCarry(name string) bool {
	signed := c.List(Replies[c.Service])
	return slices.Contains(signed, name) ||
		!strings.HasPrefix(name, "VK_") && (slices.Contains(signed, "VK_OTHER") || slices.Contains(signed, "VK_INFO"))
}

// Find returns every value that has one of the names, as a signed field or as a KEY:value part of VK_OTHER or VK_INFO.
func (r Reply) Find(names []string) []signin.Parameter {
	all := r.Parameters()
	for part := range strings.SplitSeq(r.Fields["VK_OTHER"]+";"+r.Fields["VK_INFO"], ";") {
		if key, value, ok := strings.Cut(part, ":"); ok {
			all = append(all, signin.Parameter{Name: strings.TrimSpace(key), Value: value})
		}
	}
	return slices.DeleteFunc(all, func(p signin.Parameter) bool { return !slices.Contains(names, p.Name) })
}

func (c Customer) info() string {
	ownerID, ownerName := string(c.Code), c.Name
	if c.CompanyCode != "" {
		ownerID, ownerName = c.CompanyCode, c.CompanyName
	}
	return fmt.Sprintf("ID:%s;NAME:%s;OWNER_ID:%s;OWNER_NAME:%s", c.Code, c.Name, ownerID, ownerName)
}

func printable(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return !unicode.IsGraphic(r) })
}

// Parameters lists the signed fields in order, and then the MAC.
func (r Reply) Parameters() (list []signin.Parameter) {
	for name, value := range r.All() {
		list = append(list, signin.Parameter{Name: name, Value: value})
	}
	return list
}
