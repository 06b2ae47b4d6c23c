// Command openid runs the function of that name.
package main

import (
	"github.com/vartai-gateway/vartai/functions/openid"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(openid.New()) }
