package access

import (
	"runtime"
	"strings"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/vartai-gateway/vartai/shared/evidence/transform/confine"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// withoutLandlock makes Landlock's first call fail for this goroutine, as a kernel without it does.
// The thread stays locked, so the runtime discards it afterwards.
func withoutLandlock(t *testing.T) {
	runtime.LockOSThread()
	filter := []unix.SockFilter{
		{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_ABS},
		{Code: unix.BPF_JMP | unix.BPF_JEQ | unix.BPF_K, K: unix.SYS_LANDLOCK_CREATE_RULESET, Jf: 1},
		{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_ERRNO | uint32(unix.ENOSYS)},
		{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_ALLOW},
	}
	program := unix.SockFprog{Len: uint16(len(filter)), Filter: &filter[0]}
	require.NoError(t, unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0))
	_, _, errno := unix.Syscall(unix.SYS_PRCTL, unix.PR_SET_SECCOMP, unix.SECCOMP_MODE_FILTER, uintptr(unsafe.Pointer(&program)))
	require.Zero(t, errno)
}

func TestAMissingLandlockIsWarnedOf(t *testing.T) {
	const warning = `"level":"WARN","msg":"Landlock is missing`
	require.Equal(t, !confine.Landlocked(), strings.Contains(rig.Start(t, rig.Options{}).Log.String(), warning))
	withoutLandlock(t)
	log := rig.Start(t, rig.Options{}).Log.String()
	for _, function := range []string{"evidence-transform", "admin"} {
		require.Regexp(t, warning+`.*"function":"`+function+`"`, log)
	}
}
