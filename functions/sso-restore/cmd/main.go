// Command sso-restore runs the function of that name.
package main

import (
	ssorestore "github.com/vartai-gateway/vartai/functions/sso-restore"
	"github.com/vartai-gateway/vartai/shared/platform/host"
)

func main() { host.Main(ssorestore.New()) }
