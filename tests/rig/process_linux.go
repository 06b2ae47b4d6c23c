package rig

import "syscall"

// endWithParent keeps a test binary that crashes from leaving servers behind.
func endWithParent(attr *syscall.SysProcAttr) { attr.Pdeathsig = syscall.SIGKILL }
