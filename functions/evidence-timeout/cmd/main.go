// Command evidence-timeout runs the function of that name.
package main

import (
	evidencetimeout "github.com/vartai-gateway/vartai/functions/evidence-timeout"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(evidencetimeout.New()) }
