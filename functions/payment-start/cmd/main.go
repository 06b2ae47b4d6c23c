// Command payment-start runs the function of that name.
package main

import (
	paymentstart "github.com/vartai-gateway/vartai/functions/payment-start"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(paymentstart.New()) }
