//go:build !linux

package confine

import (
	"context"
	"os/exec"
)

// Script is the name under which a program finds its script.
const Script = "/dev/fd/3"

func landlockVersion() int { return 0 }

func start(cmd *exec.Cmd, _ []string) error { return cmd.Start() }

// limit does nothing: only Linux lets one process limit another. Other systems run only the sandbox.
func limit(context.Context, int, int64) error { return nil }
