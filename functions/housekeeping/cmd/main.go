// Command housekeeping runs the function of that name.
package main

import (
	"github.com/vartai-gateway/vartai/functions/housekeeping"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(housekeeping.New()) }
