package sqlstore

import (
	"fmt"
	"iter"
	"strconv"
	"strings"
	"time"
)

// choice gathers the conditions of a list, with their arguments.
type choice struct {
	conditions []string
	args       values
}

// bind returns the placeholder of a new argument.
func bind[V string | time.Time](c *choice, value V) string {
	c.args = append(c.args, value)
	return "$" + strconv.Itoa(len(c.args))
}

func (c *choice) and(condition string) { c.conditions = append(c.conditions, condition) }

// match adds a condition with %s for the value, unless that is empty.
func (c *choice) match(condition, value string) {
	if value != "" {
		c.and(fmt.Sprintf(condition, bind(c, storable(value))))
	}
}

// within includes from and leaves out until. Either may be zero.
func (c *choice) within(column string, from, until time.Time) {
	if !from.IsZero() {
		c.and(column + " >= " + bind(c, from.UTC()))
	}
	if !until.IsZero() {
		c.and(column + " < " + bind(c, until.UTC()))
	}
}

// page starts after the row with that id, if there is one, and returns the ORDER BY and LIMIT.
func (c *choice) page(table, column, after string, oldestFirst bool, limit int) string {
	beyond, direction := "<", " DESC"
	if oldestFirst {
		beyond, direction = ">", ""
	}
	c.match("("+column+", id) "+beyond+" ((SELECT "+column+" FROM "+table+" WHERE id = %[1]s), %[1]s)", after)
	return " ORDER BY " + column + direction + ", id" + direction + " LIMIT " + strconv.Itoa(limit)
}

func (c *choice) where() string {
	return strings.Join(append([]string{"true"}, c.conditions...), " AND ")
}

// paged yields the rows of page after page. read returns up to size rows that follow an id.
func paged[Row any](start string, size int, id func(Row) string, read func(after string) ([]Row, error)) iter.Seq2[Row, error] {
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
