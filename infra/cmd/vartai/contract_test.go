package main

import (
	"flag"
	"strings"
	"testing"

	"github.com/vartai-gateway/vartai/infra/demo"
	"github.com/vartai-gateway/vartai/tests/release/contract"
)

func TestContractOfTheCommandLine(t *testing.T) {
	var lines []string
	for _, c := range commands {
		lines = append(lines, strings.TrimSpace(c.name+" "+c.arguments))
		flags := flag.NewFlagSet(c.name, flag.ContinueOnError)
		c.define(flags)
		flags.VisitAll(func(f *flag.Flag) { lines = append(lines, c.name+" --"+f.Name+"="+f.DefValue) })
	}
	for journey := range demo.Journeys {
		lines = append(lines, "demo "+journey)
	}
	contract.Compare(t, "cli", lines)
}
