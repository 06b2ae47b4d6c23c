// Command admin runs the function of that name.
package main

import (
	"github.com/vartai-gateway/vartai/functions/admin"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(admin.New()) }
