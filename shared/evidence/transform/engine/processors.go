package engine

import (
	"fmt"
	"maps"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vartai-gateway/vartai/shared/evidence/transform/confine"
)

const (
	// javaOverhead is what a JVM needs beside its heap.
	javaOverhead = 256 << 20
	// xsltprocParameters is the most that it takes.
	xsltprocParameters = 31
)

var outOfMemory = regexp.MustCompile(`(?i)out ?of ?memory|alloc(ation)? (failed|error)|memory error`)

// oddNamespace is libxml2's remark on an input whose namespace is a name such as "Registras", with the line that it quotes.
var oddNamespace = regexp.MustCompile(
	`(?m)^\S+:\d+: namespace (?:warning|error) : xmlns.*(?:is not absolute|is not a valid URI)\n.*\n.*\^\n`)

// processor chooses by the declared version, because libxslt would run a 2.0 stylesheet with other results.
func (e *Engine) processor(version string, parameters map[string]string) (confine.Program, error) {
	switch {
	case version == "1.0" && len(parameters) > xsltprocParameters:
		return confine.Program{},
			failed(fmt.Sprintf("past the limit of %d parameters for XSLT 1.0, with language and today", xsltprocParameters), nil)
	case version == "1.0":
		return e.xsltproc(parameters), nil
	case len(e.settings.Saxon) == 0:
		return confine.Program{},
			failed("XSLT "+version+" needs Saxon: set evidence.transformations.saxon, or write the stylesheet in XSLT 1.0", nil)
	}
	return e.saxon(parameters), nil
}

func (e *Engine) xsltproc(parameters map[string]string) confine.Program {
	program, err := exec.LookPath("xsltproc")
	if err != nil {
		program = "/usr/bin/xsltproc" // the image has it here, and sets no PATH
	}
	// Without --huge it refuses a text past 10 MB. --novalid would cancel it, and is not needed: we pass no DOCTYPE.
	command := []string{program, "--nonet", "--nowrite", "--nomkdir", "--huge"}
	for _, name := range slices.Sorted(maps.Keys(parameters)) {
		command = append(command, "--param", name, literal(parameters[name]))
	}
	return confine.Program{
		Command: append(command, confine.Script, "-"), Memory: e.settings.Memory, Output: e.settings.Output,
		Env:      []string{"XML_CATALOG_FILES="}, // or it reads /etc/xml/catalog
		Harmless: oddNamespace,
	}
}

// literal writes a text in XPath 1, which has no escape. --stringparam refuses one with both kinds of quote.
func literal(text string) string {
	if !strings.Contains(text, "'") {
		return "'" + text + "'"
	}
	if !strings.Contains(text, `"`) {
		return `"` + text + `"`
	}
	// By halves, since libxml2 counts a long list of arguments as depth.
	letters := []rune(text)
	return "concat(" + literal(string(letters[:len(letters)/2])) + "," + literal(string(letters[len(letters)/2:])) + ")"
}

func (e *Engine) saxon(parameters map[string]string) confine.Program {
	java, given := e.settings.Saxon[0], e.settings.Saxon[1:]
	command := slices.Concat(
		[]string{
			java, fmt.Sprintf("-Xmx%dk", e.settings.Memory>>10), "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1",
			"-XX:-UsePerfData", "-XX:+ExitOnOutOfMemoryError", "-XX:+DisplayVMOutputToStderr",
		},
		given, []string{"-ext:off", "-dtd:off", "-xi:off", "-xsl:" + confine.Script, "-s:-"})
	for _, name := range slices.Sorted(maps.Keys(parameters)) {
		// With no locale, Java reads its arguments as ASCII.
		var points []string
		for _, r := range parameters[name] {
			points = append(points, strconv.Itoa(int(r)))
		}
		command = append(command, "?"+name+"=codepoints-to-string(("+strings.Join(points, ",")+"))")
	}
	return confine.Program{
		Command: command, Reads: javaFiles(java, given), Memory: e.settings.Memory + javaOverhead, Output: e.settings.Output,
	}
}

// javaFiles lists the JVM's home and settings, and the folders of the jars that its arguments name.
func javaFiles(java string, arguments []string) []string {
	files, _ := filepath.Glob("/etc/java*") // the pattern is sound
	if launcher, err := exec.LookPath(java); err == nil {
		if launcher, err = filepath.EvalSymlinks(launcher); err == nil {
			files = append(files, filepath.Join(launcher, "../../lib"), filepath.Join(launcher, "../../conf"))
		}
	}
	for _, argument := range arguments {
		for _, jar := range filepath.SplitList(argument) {
			if filepath.IsAbs(jar) {
				files = append(files, filepath.Dir(jar))
			}
		}
	}
	return files
}
