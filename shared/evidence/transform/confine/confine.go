// Package confine runs a program on a script that it should not trust: with a deadline, caps on
// memory and output, no environment and no disk. On Linux, Landlock also keeps it from files and TCP.
package confine

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"time"
)

const maxComplaint = 64 << 10

// ErrOutput means that the program was stopped for writing too much.
var ErrOutput = errors.New("too much output")

// Complaint is a program's failure, in its own words.
type Complaint struct {
	Text string
}

func (c *Complaint) Error() string { return c.Text }

// Program is a command and what it may use.
type Program struct {
	// Command must read the file Script before it does any work.
	Command []string
	// Env is its whole environment: it inherits none.
	Env []string
	// Reads are the files and folders that it needs beside itself and the system's libraries.
	Reads []string
	// Memory and Output are in bytes.
	Memory, Output int64
	// Harmless, if set, matches what the program may say without having failed.
	Harmless *regexp.Regexp
}

// Run returns what the program prints. Anything else on its error stream is a *Complaint, because
// XSLT engines report some failures only as warnings.
func (p Program) Run(ctx context.Context, script, input []byte) ([]byte, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	out, complaint := &capped{room: p.Output, full: stop}, &capped{room: maxComplaint, full: stop}
	cmd := exec.CommandContext(ctx, p.Command[0], p.Command[1:]...) //nolint:gosec // the operator's command, with no shell
	cmd.Env, cmd.Dir, cmd.WaitDelay = append([]string{}, p.Env...), "/", time.Second
	cmd.Stdin, cmd.Stdout, cmd.Stderr = bytes.NewReader(input), out, complaint

	feed, err := p.startWaiting(cmd)
	if errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w", p.Command[0], exec.ErrNotFound)
	} else if err != nil {
		return nil, err
	}
	// The program is still waiting for its script, so none of that runs without the limits.
	if err = limit(ctx, cmd.Process.Pid, p.Memory); err == nil {
		_, _ = feed.Write(script) // a program that stops reading says why
	}
	_ = feed.Close()
	exit := cmd.Wait()
	said := complaint.kept.String()
	if p.Harmless != nil {
		said = p.Harmless.ReplaceAllString(said, "")
	}
	switch {
	case out.room < 0:
		return nil, ErrOutput
	case exit != nil:
		return nil, &Complaint{strings.TrimSpace(said + "\n" + exit.Error())}
	case said != "" || complaint.room < 0:
		return nil, &Complaint{strings.TrimSpace(said)}
	}
	return out.kept.Bytes(), err
}

// startWaiting starts the program, and returns the pipe that it knows as Script.
func (p Program) startWaiting(cmd *exec.Cmd) (*os.File, error) {
	script, feed, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer script.Close()
	cmd.ExtraFiles = []*os.File{script}
	if err := start(cmd, p.Reads); err != nil {
		return nil, errors.Join(err, feed.Close())
	}
	return feed, nil
}

// capped keeps what is written until there is no room.
type capped struct {
	kept bytes.Buffer
	room int64
	full func()
}

func (c *capped) Write(p []byte) (int, error) {
	if c.room -= int64(len(p)); c.room < 0 {
		c.full()
		return 0, ErrOutput
	}
	return c.kept.Write(p)
}
