package admin

import (
	"github.com/vartai-gateway/vartai/shared/console"
	"github.com/vartai-gateway/vartai/shared/topology"
)

func (f *function) addHome() {
	title := console.T("Pradžia", "Home")
	f.Menu(console.Overview, title, topology.AdminPath)
	f.Resource("HOME").Get(topology.AdminPath+"{$}", console.Anyone(), func(v *console.Visit) (console.Reply, error) {
		return console.Screen{Title: title, Sections: []console.Section{rightsSection(console.T("Jūsų teisės", "Your rights"), v.Admin)}}, nil
	})
}
