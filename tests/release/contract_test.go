package release

import (
	"cmp"
	"fmt"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"

	"github.com/vartai-gateway/vartai/infra/allconfig"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/release/contract"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestContractOfRoutes(t *testing.T) {
	var lines []string
	for _, f := range topology.Functions {
		for _, route := range f.Routes {
			lines = append(lines, regexp.MustCompile(`\{\w+\}`).ReplaceAllString(route, "{}"))
		}
		for _, call := range f.Calls {
			lines = append(lines, fmt.Sprintf("SOAP {%s}%s", call.Message.Space, call.Message.Local))
		}
	}
	contract.Compare(t, "route", lines)
}

func TestContractOfTheEvidenceAPI(t *testing.T) {
	api := document(t, rig.Root("shared", "evidence", "portalapi", "openapi.yaml"))
	contract.Compare(t, "api", slices.DeleteFunc(leaves("", api), func(line string) bool { return strings.HasPrefix(line, "info.") }))
}

func TestContractOfEvents(t *testing.T) {
	var api struct {
		Channels map[string]struct {
			Messages map[string]struct {
				Name    string
				Payload yaml.Node
			}
		}
	}
	require.NoError(t, document(t, rig.Root("events", "asyncapi.yaml")).Decode(&api))
	var lines []string
	for _, channel := range api.Channels {
		for _, message := range channel.Messages {
			lines = append(lines, message.Name+" "+strings.Join(leaves("", &message.Payload), ", "))
		}
	}
	schemas, err := filepath.Glob(rig.Root("events", "schemas", "*.json"))
	require.NoError(t, err)
	for _, schema := range schemas {
		lines = append(lines, leaves(filepath.Base(schema), document(t, schema))...)
	}
	for _, f := range topology.Functions {
		for _, job := range f.Jobs {
			lines = append(lines, "tick "+f.Name+" "+job.Name)
		}
	}
	contract.Compare(t, "event", lines)
}

func document(t *testing.T, path string) *yaml.Node {
	var root yaml.Node
	require.NoError(t, yaml.Unmarshal(rig.Read(t, path), &root))
	return root.Content[0]
}

// leaves gives a line to each value of a schema, and leaves out its prose.
func leaves(path string, node *yaml.Node) (lines []string) {
	switch node = cmp.Or(node.Alias, node); node.Kind {
	case yaml.SequenceNode:
		for _, item := range node.Content {
			lines = append(lines, leaves(path+"[]", item)...)
		}
	case yaml.MappingNode:
		for pair := range slices.Chunk(node.Content, 2) {
			if key := pair[0].Value; strings.HasSuffix(path, "properties") || !slices.Contains([]string{"description", "summary", "title", "example", "examples"}, key) {
				lines = append(lines, leaves(strings.TrimPrefix(path+"."+key, "."), pair[1])...)
			}
		}
	case yaml.ScalarNode:
		lines = []string{path + "=" + node.Value}
	default:
	}
	return lines
}

func TestContractOfTheConfig(t *testing.T) {
	var lines, top []string
	for _, section := range allconfig.Defaults() {
		lines = append(lines, fields("", section, "yaml")...)
		for field := range section.Fields() {
			if key := field.Tag.Get("yaml"); key != "" {
				top = append(top, key)
			}
		}
	}
	require.ElementsMatch(t, config.TopLevel, top, "each key at the top belongs to one section")
	contract.Compare(t, "config", lines)
}

func TestContractOfTheManifest(t *testing.T) {
	contract.Compare(t, "sandbox.json", fields("", reflect.ValueOf(sandbox.Manifest{}), "json"))
}

// fields gives a line to each key below a value, with its default.
func fields(path string, value reflect.Value, tag string) (lines []string) {
	switch value.Kind() {
	case reflect.Pointer:
		return fields(path, reflect.Zero(value.Type().Elem()), tag)
	case reflect.Slice:
		return fields(path+"[]", reflect.Zero(value.Type().Elem()), tag)
	case reflect.Map:
		return fields(path+".*", reflect.Zero(value.Type().Elem()), tag)
	case reflect.Struct:
		for field, inner := range value.Fields() {
			if key, _, _ := strings.Cut(cmp.Or(field.Tag.Get(tag), field.Tag.Get("json")), ","); key != "" && key != "-" {
				lines = append(lines, fields(strings.TrimPrefix(path+"."+key, "."), inner, tag)...)
			} else if field.Anonymous && tag == "json" {
				lines = append(lines, fields(path, inner, tag)...)
			}
		}
	default:
	}
	switch {
	case lines != nil:
		return lines
	case value.IsZero():
		return []string{path}
	}
	return []string{fmt.Sprintf("%s=%v", path, value)}
}

func TestContractOfErrors(t *testing.T) {
	var lines []string
	kinds := string(rig.Read(t, rig.Root("shared", "platform", "fault", "kinds.go")))
	modules, err := filepath.Glob(rig.Root("shared", "*", "errors.go"))
	require.NoError(t, err)
	for _, file := range modules {
		kinds += string(rig.Read(t, file))
	}
	for _, match := range regexp.MustCompile(`= [\w.]+\(\s*"(\w+)",\s*(?:http\.Status)?(\w+)`).FindAllStringSubmatch(kinds, -1) {
		lines = append(lines, match[1]+" "+match[2])
	}
	require.Len(t, lines, strings.Count(string(rig.Read(t, rig.Root("docs", "reference", "errors.md"))), "\n| `"), "a code was missed")
	contract.Compare(t, "error", lines)
}

// It relies on `tofu fmt` having laid the files out.
func TestContractOfTheModule(t *testing.T) {
	var (
		block = regexp.MustCompile(`(?ms)^(variable|output) "(\w+)" \{\n(.*?)^\}`)
		prose = regexp.MustCompile(`(?ms)^  description += <<-END.*?^  END|^  description [^\n]*|^  validation \{.*?^  \}|#[^\n]*`)
		lines []string
	)
	source := slices.Concat(rig.Read(t, rig.Root("terraform", "variables.tf")), rig.Read(t, rig.Root("terraform", "outputs.tf")))
	for _, match := range block.FindAllStringSubmatch(string(source), -1) {
		name := match[1] + " " + match[2]
		lines = append(lines, name)
		for line := range strings.Lines(prose.ReplaceAllString(match[3], "")) {
			if match[1] == "variable" && strings.Contains(line, "=") {
				lines = append(lines, name+": "+strings.Join(strings.Fields(line), " "))
			}
		}
	}
	contract.Compare(t, "terraform", lines)
}
