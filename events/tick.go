package events

// TickType is what a Knative PingSource sends. Any other scheduler may send it too.
const TickType Type = "dev.knative.sources.ping"

// TickExtension is the attribute that names the function a tick is for. Triggers filter on it.
const TickExtension = "function"

// Tick asks a function to run a job. Ticks may be missed, and may overlap.
type Tick struct {
	Job string `json:"job"`
}

// Attributes that Knative adds to an event that it could not deliver.
const (
	DeadDestination = "knativeerrordest"
	DeadStatus      = "knativeerrorcode"
	DeadResponse    = "knativeerrordata"
)
