package admin

import (
	"github.com/vartai-gateway/vartai/shared/staff/console"
)

// addMonitors is UC-ADM-MONITOR-01.
func (f *function) addMonitors() {
	for _, m := range f.AdminConfig.Monitoring {
		f.Menu(console.Monitoring, console.Plain(m.Name), m.URL)
	}
}
