package files

import (
	"cmp"
	"path/filepath"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue/genericode"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/yamlfile"
)

// IsCodeList reports whether a file is read as Genericode.
func IsCodeList(name string) bool { return strings.EqualFold(filepath.Ext(name), ".gc") }

// readCodeList makes a classifier whose id is the file's name.
func (f *file) readCodeList(name string) {
	f.report.About(name)
	raw, err := yamlfile.ReadFile(f.from, name)
	var list genericode.List
	if err == nil {
		list, err = genericode.Read(raw)
	}
	if err != nil {
		f.report.Add("", err.Error())
		return
	}
	id := strings.ToLower(strings.ReplaceAll(strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)), ".", "-"))
	title := cmp.Or(list.Name, id)
	f.Classifiers = []catalogue.Classifier{
		{ID: id, Name: lang.Text{LT: title, EN: title}, Source: list.Location, OtherSources: list.OtherLocations, Values: list.Values},
	}
}
