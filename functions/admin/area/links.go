package area

import (
	"net/url"

	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

// InLogs is an id that leads an internal administrator to its lines in the log system.
func (b *Base) InLogs(v *console.Visit, id string) console.Cell {
	if search := b.AdminConfig.LogSearchURL; search != "" && v.Admin.Kind() == staff.Internal {
		return console.Code(id).To(search + url.QueryEscape(id))
	}
	return console.Code(id)
}
