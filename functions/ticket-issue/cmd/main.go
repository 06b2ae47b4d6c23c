// Command ticket-issue runs the function of that name.
package main

import (
	ticketissue "github.com/vartai-gateway/vartai/functions/ticket-issue"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(ticketissue.New()) }
