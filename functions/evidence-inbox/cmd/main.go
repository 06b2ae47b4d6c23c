// Command evidence-inbox runs the function of that name.
package main

import (
	evidenceinbox "github.com/vartai-gateway/vartai/functions/evidence-inbox"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(evidenceinbox.New()) }
