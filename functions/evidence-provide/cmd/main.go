// Command evidence-provide runs the function of that name.
package main

import (
	evidenceprovide "github.com/vartai-gateway/vartai/functions/evidence-provide"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(evidenceprovide.New()) }
