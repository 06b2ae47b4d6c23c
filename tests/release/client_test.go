package release

import (
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/tests/release/contract"
)

func TestContractOfTheClient(t *testing.T) {
	path := reflect.TypeFor[client.Client]().PkgPath()
	compiled, err := exec.CommandContext(t.Context(), "go", "list", "-export", "-f", "{{.Export}}", path).Output()
	require.NoError(t, err)
	pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", func(string) (io.ReadCloser, error) {
		return os.Open(strings.TrimSpace(string(compiled)))
	}).Import(path)
	require.NoError(t, err)

	a := &goAPI{module: strings.TrimSuffix(path, "shared/client"), seen: map[*types.Named]bool{}}
	for _, name := range pkg.Scope().Names() {
		if object := pkg.Scope().Lookup(name); object.Exported() {
			a.declare(object)
		}
	}
	contract.Compare(t, "client", a.lines)
}

// goAPI describes a package, with every type of this module that its callers can reach.
type goAPI struct {
	module string
	seen   map[*types.Named]bool
	lines  []string
}

func (a *goAPI) add(words ...string) { a.lines = append(a.lines, strings.Join(words, " ")) }

func (a *goAPI) declare(object types.Object) {
	switch kind := a.describe(object.Type()); o := object.(type) {
	case *types.Const:
		a.add("const", o.Name(), kind, "=", o.Val().ExactString())
	case *types.TypeName:
		a.add("type", o.Name())
	default:
		a.add(o.Name(), kind)
	}
}

// describe leaves out the names of parameters and of our own packages, on which no caller depends.
func (a *goAPI) describe(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Pointer:
		return "*" + a.describe(t.Elem())
	case *types.Slice:
		return "[]" + a.describe(t.Elem())
	case *types.Map:
		return "map[" + a.describe(t.Key()) + "]" + a.describe(t.Elem())
	case *types.Signature:
		return "func" + a.describe(t.Params()) + map[bool]string{true: "..."}[t.Variadic()] + " " + a.describe(t.Results())
	case *types.Tuple:
		var each []string
		for v := range t.Variables() {
			each = append(each, a.describe(v.Type()))
		}
		return "(" + strings.Join(each, ", ") + ")"
	case *types.Named:
		if pkg := t.Obj().Pkg(); pkg != nil && strings.HasPrefix(pkg.Path(), a.module) {
			a.members(t)
			return t.Obj().Name()
		}
	}
	return types.TypeString(t, (*types.Package).Name)
}

func (a *goAPI) members(t *types.Named) {
	if a.seen[t] {
		return
	}
	a.seen[t] = true
	name := t.Obj().Name()
	if structure, ok := t.Underlying().(*types.Struct); !ok {
		a.add(name, "is", a.describe(t.Underlying()))
	} else {
		for field := range structure.Fields() {
			if field.Exported() || field.Embedded() {
				a.add(name+"."+field.Name(), a.describe(field.Type()))
			}
		}
	}
	for method := range t.Methods() {
		if method.Exported() {
			a.add(name+"."+method.Name(), a.describe(method.Type()))
		}
	}
}
