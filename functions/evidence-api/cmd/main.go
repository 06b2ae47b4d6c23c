// Command evidence-api runs the function of that name.
package main

import (
	evidenceapi "github.com/vartai-gateway/vartai/functions/evidence-api"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(evidenceapi.New()) }
