// Command data-pickup runs the function of that name.
package main

import (
	datapickup "github.com/vartai-gateway/vartai/functions/data-pickup"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(datapickup.New()) }
