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

	"github.com/vartai-gateway/vartai/shared/transform/confine"
)

// javaOverhead is what a JVM needs beside its heap.
const javaOverhead = 256 << 20

var outOfMemory = regexp.MustCompile(`(?i)out ?of ?memory|alloc(ation)? (failed|error)|memory error`)

// processor chooses by the declared version, because libxslt would run a 2.0 stylesheet with other results.
func (e *Engine) processor(version string, parameters map[string]string) (confine.Program, error) {
	switch {
	case version == "1.0":
		return e.xsltproc(parameters), nil
	case len(e.settings.Saxon) == 0:
		return confine.Program{}, failed("XSLT "+version+" needs Saxon: set evidence.transformations.saxon, or write the stylesheet in XSLT 1.0", nil)
	}
	return e.saxon(parameters), nil
}

func (e *Engine) xsltproc(parameters map[string]string) confine.Program {
	program, err := exec.LookPath("xsltproc")
	if err != nil {
		program = "/usr/bin/xsltproc" // the image has it here, and sets no PATH
	}
	command := []string{program, "--nonet", "--nowrite", "--nomkdir", "--novalid"}
	for _, name := range slices.Sorted(maps.Keys(parameters)) {
		// XPath 1 has no escape in a string, and --stringparam refuses one with both kinds of quote.
		command = append(command, "--param", name, "concat('','"+strings.ReplaceAll(parameters[name], "'", `',"'",'`)+"')")
	}
	return confine.Program{
		Command: append(command, confine.Script, "-"), Memory: e.settings.Memory, Output: e.settings.Output,
		Env: []string{"XML_CATALOG_FILES="}, // or it reads /etc/xml/catalog
	}
}

func (e *Engine) saxon(parameters map[string]string) confine.Program {
	java, given := e.settings.Saxon[0], e.settings.Saxon[1:]
	command := slices.Concat(
		[]string{java, fmt.Sprintf("-Xmx%dk", e.settings.Memory>>10), "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", "-XX:+ExitOnOutOfMemoryError", "-XX:+DisplayVMOutputToStderr"},
		given, []string{"-ext:off", "-dtd:off", "-xi:off", "-xsl:" + confine.Script, "-s:-"})
	for _, name := range slices.Sorted(maps.Keys(parameters)) {
		// With no locale, Java reads its arguments as ASCII.
		var points []string
		for _, r := range parameters[name] {
			points = append(points, strconv.Itoa(int(r)))
		}
		command = append(command, "?"+name+"=codepoints-to-string(("+strings.Join(points, ",")+"))")
	}
	return confine.Program{Command: command, Reads: javaFiles(java, given), Memory: e.settings.Memory + javaOverhead, Output: e.settings.Output}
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
