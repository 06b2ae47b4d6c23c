package signinstore

import (
	"database/sql"
	"database/sql/driver"
	"strings"

	"github.com/vartai-gateway/vartai/shared/signin"
)

// How a signin.Author is stored, in the columns assurance and link.

// linkColumn is each code's scheme and text, one to a line. No code holds a line break.
type linkColumn signin.Link

func linesOf(code signin.Value) string { return string(code.Item) + "\n" + code.Text + "\n" }

func (l linkColumn) Value() (driver.Value, error) {
	if l == (linkColumn{}) {
		return "", nil
	}
	return linesOf(l.Own) + linesOf(l.Other), nil
}

func (l *linkColumn) Scan(stored any) error {
	var text sql.NullString
	err := text.Scan(stored)
	if *l = (linkColumn{}); text.String != "" {
		lines := append(strings.Split(text.String, "\n"), "", "", "")
		l.Own, l.Other = signin.Value{Item: signin.Item(lines[0]), Text: lines[1]}, signin.Value{Item: signin.Item(lines[2]), Text: lines[3]}
	}
	return err
}

// isNoWeaker is the condition of an upsert that must not replace what a stronger sign-in has set
// since the caller looked.
func isNoWeaker(table string) string {
	rank := func(of string) string {
		return `CASE ` + of + `.assurance WHEN 'high' THEN 3 WHEN 'substantial' THEN 2 WHEN 'low' THEN 1 ELSE 0 END`
	}
	return rank("excluded") + ` >= ` + rank(table)
}
