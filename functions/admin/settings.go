package admin

import (
	"cmp"
	"fmt"

	"github.com/vartai-gateway/vartai/shared/evidence/settings"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/shared/staff"
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

const settingsPath = topology.AdminPath + "settings"

var (
	settingsTitle = console.T("Sistemos nustatymai", "System settings")
	settingUnits  = map[settings.Type]lang.Text{
		settings.Minutes: console.T("Minutėmis", "In minutes"), settings.Days: console.T("Dienomis", "In days"),
	}
)

// addSettings is UC-ADM-SYSCONFIG-01.
func (f *function) addSettings() {
	f.Menu(console.System, settingsTitle, settingsPath)
	f.Resource("SETTINGS").Form(settingsPath, console.Rights{staff.IntSystemManage}, audit.Update, f.settingsForm)
}

func (f *function) settingsForm(v *console.Visit) (console.Form, error) {
	stored, err := f.EvidenceStore.Settings(v.Context())
	current, defaults := settings.Resolve(f.EvidenceConfig, stored.Overrides), settings.Defaults(f.EvidenceConfig)
	form := console.Form{
		Screen: console.Screen{Title: settingsTitle, Sections: []console.Section{{Text: console.T(
			"Pakeitimai įsigalioja per kelias sekundes. Ištuštinus lauką, vėl taikoma konfigūracijos reikšmė.",
			"A change takes effect within seconds. An emptied field follows the config again.")}}},
		Revision: stored.Revision, Values: console.Values{},
		Save: func(in console.Values) (console.Reply, error) { return f.saveSettings(v, stored, in) },
	}
	for i, d := range settings.Definitions {
		if i == 0 || d.Category != settings.Definitions[i-1].Category {
			form.Fields = append(form.Fields, console.Field{Name: "category-" + d.Key, Label: d.Category, Input: console.Heading})
		}
		form.Fields = append(form.Fields, console.Field{Name: d.Key, Label: d.Label, Hint: settingHint(d, cmp.Or(d.Text(defaults), "–"))})
		form.Values.Set(d.Key, d.Text(current))
	}
	return form, err
}

func settingHint(d settings.Definition, configured string) lang.Text {
	hint := console.T("Konfigūracijoje: "+configured, "In the config: "+configured)
	if unit, isNumber := settingUnits[d.Type]; isNumber {
		return console.T(fmt.Sprintf("%s, nuo %d iki %d. %s", unit.LT, d.Min, d.Max, hint.LT),
			fmt.Sprintf("%s, from %d to %d. %s", unit.EN, d.Min, d.Max, hint.EN))
	}
	return hint
}

func (f *function) saveSettings(v *console.Visit, stored evidencestore.Settings, in console.Values) (console.Reply, error) {
	typed := map[string]string{}
	for name := range in {
		typed[name] = in.Get(name)
	}
	overrides, problems := settings.Check(f.EvidenceConfig, typed)
	if len(problems) > 0 {
		return nil, console.Problems(problems)
	}
	before, after := settings.Resolve(f.EvidenceConfig, stored.Overrides), settings.Resolve(f.EvidenceConfig, overrides)
	for _, d := range settings.Definitions {
		if d.Text(before) != d.Text(after) {
			v.Note(d.Key, d.Text(before)+" → "+d.Text(after))
		}
	}
	stored.Overrides = overrides
	return console.Saved(settingsPath), f.EvidenceStore.SaveSettings(v.Context(), stored, v.Record(""))
}
