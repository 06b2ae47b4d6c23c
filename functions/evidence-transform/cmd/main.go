// Command evidence-transform runs the function of that name.
package main

import (
	evidencetransform "github.com/vartai-gateway/vartai/functions/evidence-transform"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(evidencetransform.New()) }
