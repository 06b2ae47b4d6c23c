package confine

import "log/slog"

// landlockWithNetwork is the first version that can forbid TCP. It came with Linux 6.7.
const landlockWithNetwork = 4

// Landlocked reports whether the kernel keeps programs from files.
func Landlocked() bool { return landlockVersion() > 0 }

// Warn logs what the kernel cannot keep a program from, if anything.
func Warn(log *slog.Logger) {
	switch version := landlockVersion(); {
	case version == 0:
		log.Warn("Landlock is missing: only the list of allowed functions keeps a stylesheet from files and the network",
			"mend", "use Linux 5.13 or later with Landlock on, and a runtime and seccomp profile that pass its calls")
	case version < landlockWithNetwork:
		log.Warn("Landlock is too old to keep a stylesheet from the network", "version", version, "mend", "use Linux 6.7 or later")
	}
}
