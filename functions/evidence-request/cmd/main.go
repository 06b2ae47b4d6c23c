// Command evidence-request runs the function of that name.
package main

import (
	evidencerequest "github.com/vartai-gateway/vartai/functions/evidence-request"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(evidencerequest.New()) }
