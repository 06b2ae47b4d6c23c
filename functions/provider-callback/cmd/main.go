// Command provider-callback runs the function of that name.
package main

import (
	providercallback "github.com/vartai-gateway/vartai/functions/provider-callback"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(providercallback.New()) }
