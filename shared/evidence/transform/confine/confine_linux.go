package confine

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Script is the name under which a program finds its script.
const Script = "/proc/self/fd/3"

// libraries are what any dynamic program reads as it starts.
var libraries = []string{"/lib", "/lib64", "/usr/lib", "/usr/lib64", "/usr/local/lib", "/etc/ld.so.cache", "/nix/store"}

func landlockVersion() int {
	version, _, errno := unix.Syscall(unix.SYS_LANDLOCK_CREATE_RULESET, 0, 0, unix.LANDLOCK_CREATE_RULESET_VERSION)
	if errno != 0 {
		return 0
	}
	return int(version)
}

// start forks from a thread that has given up its rights, which the child inherits. The goroutine
// never unlocks that thread, so the runtime discards it.
func start(cmd *exec.Cmd, reads []string) error {
	if cmd.Err != nil || !Landlocked() {
		return cmd.Start()
	}
	started := make(chan error)
	go func() {
		runtime.LockOSThread()
		if err := restrictThread(slices.Concat(libraries, reads, []string{cmd.Path, filepath.Join(cmd.Path, "../../lib")})); err != nil {
			started <- fmt.Errorf("landlock: %w", err)
			return
		}
		started <- cmd.Start()
	}()
	return <-started
}

func restrictThread(readable []string) error {
	// Each right named here is denied unless a rule grants it. These are all those of version 1.
	denied := unix.LandlockRulesetAttr{Handled_access_fs: unix.LANDLOCK_ACCESS_FS_MAKE_SYM<<1 - 1}
	if landlockVersion() >= landlockWithNetwork {
		denied.Handled_access_net = unix.LANDLOCK_ACCESS_NET_BIND_TCP | unix.LANDLOCK_ACCESS_NET_CONNECT_TCP
	}
	//nolint:gosec // the call's own form
	rules, _, errno := unix.Syscall(unix.SYS_LANDLOCK_CREATE_RULESET, uintptr(unsafe.Pointer(&denied)), unsafe.Sizeof(denied), 0)
	if errno != 0 {
		return errno
	}
	defer unix.Close(int(rules))
	for _, path := range readable {
		if err := allowReading(rules, path); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	if err := unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err != nil {
		return err
	}
	if _, _, errno := unix.Syscall(unix.SYS_LANDLOCK_RESTRICT_SELF, rules, 0, 0); errno != 0 {
		return errno
	}
	return nil
}

func allowReading(rules uintptr, path string) error {
	file, err := unix.Open(path, unix.O_PATH|unix.O_CLOEXEC, 0)
	if errors.Is(err, unix.ENOENT) || errors.Is(err, unix.EACCES) {
		return nil
	} else if err != nil {
		return err
	}
	defer unix.Close(file)
	//nolint:gosec // a file descriptor
	rule := unix.LandlockPathBeneathAttr{
		Allowed_access: unix.LANDLOCK_ACCESS_FS_READ_FILE | unix.LANDLOCK_ACCESS_FS_EXECUTE, Parent_fd: int32(file),
	}
	if info := new(unix.Stat_t); unix.Fstat(file, info) == nil && info.Mode&unix.S_IFMT == unix.S_IFDIR {
		rule.Allowed_access |= unix.LANDLOCK_ACCESS_FS_READ_DIR
	}
	//nolint:gosec // the call's own form
	if _, _, errno := unix.Syscall6(unix.SYS_LANDLOCK_ADD_RULE, rules,
		unix.LANDLOCK_RULE_PATH_BENEATH, uintptr(unsafe.Pointer(&rule)), 0, 0, 0); errno != 0 {
		return errno
	}
	return nil
}

// limit caps a process's memory, and forbids a core dump, which would hold personal data. The cap
// on processor time ends a program whose parent was killed before the deadline.
func limit(ctx context.Context, pid int, memory int64) error {
	limits := map[int]int64{unix.RLIMIT_DATA: memory, unix.RLIMIT_CORE: 0, unix.RLIMIT_FSIZE: 0}
	if deadline, ok := ctx.Deadline(); ok {
		limits[unix.RLIMIT_CPU] = int64(runtime.NumCPU()) * int64(max(0, time.Until(deadline))/time.Second+2)
	}
	for resource, most := range limits {
		// A lower limit that we ourselves run under stays: raising it would be refused.
		var own unix.Rlimit
		err := unix.Getrlimit(resource, &own)
		if value := min(uint64(most), own.Max); err == nil { //nolint:gosec // none is negative
			err = unix.Prlimit(pid, resource, &unix.Rlimit{Cur: value, Max: value}, nil)
		}
		if err != nil {
			return fmt.Errorf("limiting the process: %w", err)
		}
	}
	return nil
}
