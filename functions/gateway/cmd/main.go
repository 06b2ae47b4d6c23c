// Command gateway runs the function of that name.
package main

import (
	"github.com/vartai-gateway/vartai/functions/gateway"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(gateway.New()) }
