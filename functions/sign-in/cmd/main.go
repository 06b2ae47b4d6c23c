// Command sign-in runs the function of that name.
package main

import (
	signinpages "github.com/vartai-gateway/vartai/functions/sign-in"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(signinpages.New()) }
