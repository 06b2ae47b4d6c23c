// Command payment-notify runs the function of that name.
package main

import (
	paymentnotify "github.com/vartai-gateway/vartai/functions/payment-notify"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(paymentnotify.New()) }
