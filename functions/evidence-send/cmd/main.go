// Command evidence-send runs the function of that name.
package main

import (
	evidencesend "github.com/vartai-gateway/vartai/functions/evidence-send"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(evidencesend.New()) }
