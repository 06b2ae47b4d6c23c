// Package topology is the one table of functions: what reaches each, and what each may read.
// The gateway, the local runtime, the images and Terraform all follow it, and the host refuses
// to start a function that strays from it.
package topology

import (
	"encoding/xml"
	"strings"

	"github.com/vartai-gateway/vartai/events"
)

// Function is one row of the table.
type Function struct {
	Name string
	// Public is true of the one function that is reachable from outside.
	Public bool
	// Routes are the public paths that it serves, as net/http patterns with no method.
	Routes []string
	// FromServers is true if partners' servers call its routes, and so need the higher rate limit.
	FromServers bool
	// SlowRoutes are those of them that keep the browsers' limit.
	SlowRoutes []string
	// Lane groups it with the functions that serve the same journeys. The gateway sheds load by lane.
	Lane Lane
	// Calls are the SOAP messages that it answers, on any of SOAPPaths.
	Calls []Call
	// Events are the notices that wake it.
	Events []events.Type
	// Jobs are run on a schedule.
	Jobs []Job
	// DeadLetterSink is true of the one function that is sent what the broker cannot deliver.
	DeadLetterSink bool
	// Evidence is true of the functions that an installation without evidence leaves out.
	Evidence bool
	// Admin is true of the function that is left out unless the config enables it.
	Admin bool
	// OpenID is true of the function that is left out unless a service uses that protocol.
	OpenID bool
	// Needs are the secrets and addresses that it is given.
	Needs []Need
	// Programs are those of the system that it starts, and that its image must hold.
	Programs []string
}

// BehindGateway reports whether the gateway passes any request to the function.
func (f Function) BehindGateway() bool { return !f.Public && len(f.Routes)+len(f.Calls) > 0 }

// URLVariable is the environment variable that tells the gateway where the function is.
func (f Function) URLVariable() string {
	return "VARTAI_URL_" + strings.ToUpper(strings.ReplaceAll(f.Name, "-", "_"))
}

// Lane is a kind of journey.
type Lane string

// The lanes.
const (
	SignIns        Lane = "sign-ins"
	Payments       Lane = "payments"
	Retrievals     Lane = "retrievals"
	Provisions     Lane = "provisions"
	Administration Lane = "administration"
)

// Call is a SOAP operation, known by the Body's child or by the type of an event that carries it.
type Call struct {
	Message        xml.Name
	Request, Reply events.Type
}

// Job is scheduled work.
type Job struct {
	Name string
	// Schedule is a cron expression, with an optional first field for seconds.
	Schedule string
}

// Need is a secret or an address. An address is named after its environment variable.
type Need string

// The needs.
const (
	Redis       Need = "VARTAI_REDIS_URL"
	Database    Need = "VARTAI_DATABASE_URL"
	Files       Need = "VARTAI_S3_URL"
	Sink        Need = "K_SINK"
	SigningKeys Need = "signing-keys"
	SealingKeys Need = "sealing-keys"
	// PartnerSecrets are the keys, tokens and passwords with which we call providers, registers and mail servers.
	PartnerSecrets Need = "partner-secrets"
)

// ConfigVariable is the environment variable that names the config file.
const ConfigVariable = "VARTAI_CONFIG"
