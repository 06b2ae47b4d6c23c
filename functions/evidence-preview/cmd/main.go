// Command evidence-preview runs the function of that name.
package main

import (
	evidencepreview "github.com/vartai-gateway/vartai/functions/evidence-preview"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(evidencepreview.New()) }
