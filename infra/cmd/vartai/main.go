// Command vartai runs the sandbox and the operator's tools.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
)

// command declares its flags, and returns what to run once they are parsed.
type command struct {
	name, arguments, summary string
	define                   func(*flag.FlagSet) action
}

type action func(ctx context.Context, arguments []string, out io.Writer) error

var commands = []command{
	{"dev", "", "Run the whole platform and its sandbox in one process.", defineDev},
	{"demo", "JOURNEY", "Play a whole journey against a sandbox.", defineDemo},
	{"check", "FILE", "Find every fault in a config, a catalogue or a protocol message.", defineCheck},
	{"adopt", "REQUEST.xml", "Print the config entry that gives an existing client all that its request asks for.", defineAdopt},
	{"doctor", "URL", "Try a deployed installation from outside, and say what to mend.", defineDoctor},
	{"keygen", "", "Make a signing key with its certificate, and a sealing key.", defineKeygen},
	{"ltid", "ACTION [FILE...]", "Call LT ID: init, test, dates, certificate or sign.", defineLTID},
	{"migrate", "", "Bring the database's schema up to date.", defineMigrate},
	{"apply", "FILE|DIR [...]", "Add or replace entries of the evidence catalogue.", defineApply},
	{"export", "DIR", "Write the evidence catalogue as files that apply takes.", defineExport},
	{"portal", "ACTION PORTAL [PROCEDURE]", "Make a portal's new-key, or show a procedure's link or make a new-link.", definePortal},
	{"admin", "ACTION", "With create, make an internal administrator who has every right.", defineAdmin},
	{"unlink", "CODE OTHER", "Say that two linked codes are two people's. If they share an id, OTHER keeps it.", defineUnlink},
	{"payments", "ACTION [ID|FILE]", "List, show, resend, confirm, resolve, export or reconcile payments.", definePayments},
	{"audit", "ACTION", "Check the audit trail with verify.", defineAudit},
	{"version", "", "Print the version.", defineVersion},
}

// errReported ends a command that has already said what is wrong.
var errReported = errors.New("reported")

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGINT, syscall.SIGTERM)
	status := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}

// run returns 0 for success, 1 for a failure and 2 for wrong usage.
func run(ctx context.Context, args []string, out, errOut io.Writer) int {
	if len(args) > 0 && slices.Contains([]string{"help", "-h", "-help", "--help"}, args[0]) {
		usage(out)
		return 0
	}
	i := slices.IndexFunc(commands, func(c command) bool { return len(args) > 0 && c.name == args[0] })
	if i < 0 {
		if len(args) > 0 {
			fmt.Fprintf(errOut, "vartai: %q is not a command\n\n", args[0])
		}
		usage(errOut)
		return 2
	}
	c := commands[i]
	flags := flag.NewFlagSet(c.name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	act := c.define(flags)
	arguments, err := c.parse(flags, args[1:])
	if errors.Is(err, flag.ErrHelp) {
		c.usage(out, flags)
		return 0
	}
	if err != nil {
		fmt.Fprintf(errOut, "vartai %s: %v\n\n", c.name, err)
		c.usage(errOut, flags)
		return 2
	}
	if err := act(ctx, arguments, out); err != nil {
		if !errors.Is(err, errReported) {
			fmt.Fprintf(errOut, "vartai %s: %v\n", c.name, err)
		}
		return 1
	}
	return 0
}

// parse lets flags come before or after the arguments.
func (c command) parse(flags *flag.FlagSet, args []string) ([]string, error) {
	var arguments []string
	for {
		if err := flags.Parse(args); err != nil {
			return nil, err
		}
		if flags.NArg() == 0 {
			break
		}
		arguments, args = append(arguments, flags.Arg(0)), flags.Args()[1:]
	}
	required, optional, hasOptional := strings.Cut(c.arguments, "[")
	wanted := strings.Fields(required)
	most := len(wanted)
	if hasOptional {
		most++
	}
	switch {
	case len(arguments) < len(wanted):
		return nil, fmt.Errorf("%s is missing", wanted[len(arguments)])
	case len(arguments) > most && !strings.Contains(optional, "..."):
		return nil, fmt.Errorf("unexpected argument %q", arguments[most])
	}
	return arguments, nil
}

func usage(out io.Writer) {
	fmt.Fprint(out, "Usage: vartai COMMAND [flags]\n\n")
	for _, c := range commands {
		fmt.Fprintf(out, "  %-32s %s\n", c.name+" "+c.arguments, c.summary)
	}
	fmt.Fprint(out, "\n`vartai COMMAND --help` lists a command's flags.\n")
}

func (c command) usage(out io.Writer, flags *flag.FlagSet) {
	fmt.Fprintf(out, "Usage: vartai %s [flags]\n\n%s\n\n", strings.TrimSpace(c.name+" "+c.arguments), c.summary)
	flags.VisitAll(func(f *flag.Flag) {
		value, text := flag.UnquoteUsage(f)
		if f.DefValue != "" && f.DefValue != "false" {
			text += " (default " + f.DefValue + ")"
		}
		fmt.Fprintf(out, "  %-20s %s\n", "--"+f.Name+" "+value, text)
	})
}
