package main

import (
	"errors"
	"os"
	"runtime/pprof"
)

// profiled runs work, and writes a CPU profile of that time to a file, if one is named.
func profiled(path string, work func()) error {
	if path == "" {
		work()
		return nil
	}
	file, err := os.Create(path) //nolint:gosec // the user names the file
	if err != nil {
		return err
	}
	if err = pprof.StartCPUProfile(file); err == nil {
		work()
		pprof.StopCPUProfile()
	}
	return errors.Join(err, file.Close())
}
