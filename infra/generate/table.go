package main

import (
	"encoding/json"
	"strings"

	"github.com/vartai-gateway/vartai/events"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// functionTable writes the function table for Terraform.
func functionTable() ([]byte, error) {
	type row struct {
		Public         bool              `json:"public"`
		URLVariable    string            `json:"url_variable,omitempty"`
		Needs          []topology.Need   `json:"needs"`
		Events         []events.Type     `json:"events"`
		Jobs           map[string]string `json:"jobs"`
		DeadLetterSink bool              `json:"dead_letter_sink"`
		Evidence       bool              `json:"evidence"`
		Admin          bool              `json:"admin"`
		OpenID         bool              `json:"openid"`
	}
	rows := map[string]row{}
	for _, f := range topology.Functions {
		r := row{
			Public: f.Public, Needs: f.Needs, Events: append([]events.Type{}, f.Events...), Jobs: map[string]string{},
			DeadLetterSink: f.DeadLetterSink, Evidence: f.Evidence, Admin: f.Admin, OpenID: f.OpenID,
		}
		if f.BehindGateway() {
			r.URLVariable = f.URLVariable()
		}
		for _, job := range f.Jobs {
			r.Jobs[job.Name] = job.Schedule
		}
		rows[f.Name] = r
	}
	file, err := json.MarshalIndent(rows, "", "  ")
	return append(file, '\n'), err
}

// testImages gives the module's own tests a made-up image for each function.
func testImages() ([]byte, error) {
	digest := "@sha256:" + strings.Repeat("0", 64)
	images := map[string]string{"migrate": "migrate" + digest}
	for _, f := range topology.Functions {
		images[f.Name] = f.Name + digest
	}
	file, err := json.MarshalIndent(map[string]map[string]string{"images": images}, "", "  ")
	return append(file, '\n'), err
}
