// Command sign-in runs the function of that name.
package main

import (
	signin "github.com/vartai-gateway/vartai/functions/sign-in"
	"github.com/vartai-gateway/vartai/shared/host"
)

func main() { host.Main(signin.New()) }
