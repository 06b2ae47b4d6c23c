package sqlstore

import (
	"fmt"
	"iter"
	"strconv"
	"strings"
	"time"
)

// Conditions gathers the conditions of a list, with their arguments.
type Conditions struct {
	conditions []string
	Args       Values
}

// Bind returns the placeholder of a new argument.
func Bind[V string | time.Time](c *Conditions, value V) string {
	c.Args = append(c.Args, value)
	return "$" + strconv.Itoa(len(c.Args))
}

// And adds a condition.
func (c *Conditions) And(condition string) { c.conditions = append(c.conditions, condition) }

// Match adds a condition with %s for the value, unless that is empty.
func (c *Conditions) Match(condition, value string) {
	if value != "" {
		c.And(fmt.Sprintf(condition, Bind(c, Storable(value))))
	}
}

// Within includes from and leaves out until. Either may be zero.
func (c *Conditions) Within(column string, from, until time.Time) {
	if !from.IsZero() {
		c.And(column + " >= " + Bind(c, from.UTC()))
	}
	if !until.IsZero() {
		c.And(column + " < " + Bind(c, until.UTC()))
	}
}

// Page starts after the row with that id, if there is one, and returns the ORDER BY and LIMIT.
func (c *Conditions) Page(table, column, after string, oldestFirst bool, limit int) string {
	beyond, direction := "<", " DESC"
	if oldestFirst {
		beyond, direction = ">", ""
	}
	c.Match("("+column+", id) "+beyond+" ((SELECT "+column+" FROM "+table+" WHERE id = %[1]s), %[1]s)", after)
	return " ORDER BY " + column + direction + ", id" + direction + " LIMIT " + strconv.Itoa(limit)
}

// Where joins the conditions.
func (c *Conditions) Where() string {
	return strings.Join(append([]string{"true"}, c.conditions...), " AND ")
}

// Paged yields the rows of page after page. read returns up to size rows that follow an id.
func Paged[Row any](start string, size int, id func(Row) string, read func(after string) ([]Row, error)) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		for after := start; ; {
			page, err := read(after)
			if err != nil {
				var none Row
				yield(none, err)
				return
			}
			for _, row := range page {
				if after = id(row); !yield(row, nil) {
					return
				}
			}
			if len(page) < size {
				return
			}
		}
	}
}

// Page is a part of a list that is newest first, as those of a person's record are.
type Page struct {
	// After is the ID of the last entry of the page before, or empty.
	After string
	Limit int
}

// Tail ends a query whose first two arguments are After and Limit.
func (p Page) Tail(table, at, id string) string {
	beyond := ` AND $1 = ''`
	if p.After != "" {
		column := at[strings.Index(at, ".")+1:]
		beyond = fmt.Sprintf(` AND (%s, %s) < ((SELECT %s FROM %s WHERE id = $1), $1)`, at, id, column, table)
	}
	return beyond + fmt.Sprintf(` ORDER BY %s DESC, %s DESC LIMIT $2`, at, id)
}

// With returns the arguments of a query that ends in Tail.
func (p Page) With(args ...string) Values {
	all := Values{Label(p.After), p.Limit}
	for _, arg := range args {
		all = append(all, arg)
	}
	return all
}
