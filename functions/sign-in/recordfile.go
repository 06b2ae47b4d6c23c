package signinpages

import (
	"bytes"
	"encoding/json"

	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
)

const (
	recordFormat = 1
	// fileListLength bounds the memory that one download takes.
	fileListLength = 5000
)

// recordFile is described in docs/reference/record.md.
type recordFile struct {
	Format   int    `json:"format"`
	Created  moment `json:"created"`
	Person   string `json:"person"`
	Name     string `json:"name"`
	Complete bool   `json:"complete"`
	ownRecord
}

func (f *function) sendRecord(v *web.Visit, who signin.Identity) error {
	r, err := newReading(v, fileListLength)
	if err != nil {
		return err
	}
	r.path = v.URL + r.path // the file is read away from the site
	record, err := f.recordOf(v, who, r)
	if err != nil {
		return err
	}
	file := recordFile{
		recordFormat, momentOf(f.Now()), who.Person[signin.PlatformID], who.Person.Name(), len(record.Rest) == 0 && !record.RegisterDown, record,
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false) // a person copies the addresses in rest by hand
	if err := encoder.Encode(file); err != nil {
		return err
	}
	web.SendFile(v.Writer, "attachment", "vartai-"+file.Created.OnDay()+".json", "application/json", text.Bytes())
	return nil
}
