package web

// Reload has the browser load a path again shortly, unless the person has asked it not to. A
// page that may reload shows {{template "reloading" .}}, which offers that.
func (v *Visit) Reload(path string) {
	v.Reloading = &Reloading{Path: path, Stopped: v.Field("reload") == "no"}
	if !v.Reloading.Stopped {
		v.Writer.Header().Set("Refresh", "2; url="+path)
	}
}

// Reloading describes a page that waits for something.
type Reloading struct {
	Path    string
	Stopped bool
}
