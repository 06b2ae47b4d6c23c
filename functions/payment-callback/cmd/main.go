// Command payment-callback runs the function of that name.
package main

import (
	paymentcallback "github.com/vartai-gateway/vartai/functions/payment-callback"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(paymentcallback.New()) }
