package audit

import (
	"fmt"
	"go/types"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

const module = "github.com/saddle/saddle/"

// layers lists the public packages. Each may import only those in earlier layers.
var layers = [][]string{
	{"input"}, {"sparse", "prox"}, {"kernels", "sparse/mmio", "functions", "operators"}, {"ids"}, {"pdhg"}, {"minimize"},
	{"lp", "models"}, {"lp/lpio", "lp/mpi", "models/dataio"},
}

var numerical = []string{"kernels", "sparse", "prox", "ids", "pdhg", "functions", "operators", "minimize", "lp", "models"}

func load(t *testing.T, mode packages.LoadMode, paths ...string) []*packages.Package {
	t.Helper()
	patterns := make([]string, len(paths))
	for k, path := range paths {
		patterns[k] = module + path
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | mode}, patterns...)
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatalf("cannot load %v: %v", paths, err)
	}
	return loaded
}

func layer(p *packages.Package) int {
	return slices.IndexFunc(layers, func(names []string) bool { return slices.Contains(names, strings.TrimPrefix(p.PkgPath, module)) })
}

func TestImportsPointDown(t *testing.T) {
	for _, p := range load(t, packages.NeedImports|packages.NeedDeps, "...") {
		path := strings.TrimPrefix(p.PkgPath, module)
		if layer(p) < 0 {
			if p.Name != "main" && path != "bench" && !strings.Contains(path, "internal/") {
				t.Errorf("the public package %s is in no layer", path)
			}
			continue
		}
		for dependency := range packages.Postorder([]*packages.Package{p}) {
			name := dependency.PkgPath
			host, _, _ := strings.Cut(name, "/")
			outside := strings.Contains(host, ".") && !strings.HasPrefix(name, module)
			light := strings.HasPrefix(name, "golang.org/x/sys/") || strings.HasPrefix(name, "gonum.org/v1/gonum/")
			if dependency != p && layer(dependency) >= layer(p) || name == "testing" || outside && !light && slices.Contains(numerical, path) {
				t.Errorf("%s must not import %s", path, name)
			}
		}
	}
}

// floors lists the folders of the top internal/, from the bottom up, with the public packages
// that each may import. Test support stands outside, and only tests and benchmarks use it.
var floors = []struct {
	folder string
	public []string
}{
	{"machine", nil}, {"engine", []string{"sparse", "prox"}}, {"files", []string{"input", "sparse", "prox"}},
}

func floor(path string) int {
	for k, f := range floors {
		if strings.HasPrefix(path, "internal/"+f.folder+"/") {
			return k
		}
	}
	return -1
}

func TestInternalImportsPointDown(t *testing.T) {
	for _, p := range load(t, packages.NeedImports, "...") {
		path := strings.TrimPrefix(p.PkgPath, module)
		own, support := floor(path), strings.HasPrefix(path, "internal/testkit/") || strings.HasPrefix(path, "bench") || path == "lp/internal/oracle" || path == "lp/internal/policy/tune"
		if own < 0 && !support && strings.HasPrefix(path, "internal/") {
			t.Errorf("%s is in no folder of a layer", path)
		}
		for name := range p.Imports {
			name, ours := strings.CutPrefix(name, module)
			switch other := floor(name); {
			case !ours, support:
			case strings.HasPrefix(name, "internal/testkit/"),
				own >= 0 && (other > own || other < 0 && !slices.Contains(floors[own].public, name)),
				(path == "lp" || strings.HasPrefix(path, "lp/")) && name == "internal/machine/simd",
				(path == "lp/internal/judge" || path == "lp/internal/policy") && name == "internal/engine/halpern":
				t.Errorf("%s must not import %s", path, name)
			}
		}
	}
}

func TestAPIIsKept(t *testing.T) {
	var lines []string
	for _, p := range load(t, packages.NeedTypes, slices.Concat(layers...)...) {
		short := func(other *types.Package) string { return other.Name() }
		add := func(format string, args ...any) { lines = append(lines, fmt.Sprintf(format, args...)) }
		for _, name := range p.Types.Scope().Names() {
			object := p.Types.Scope().Lookup(name)
			if !object.Exported() {
				continue
			}
			fields, isStruct := object.Type().Underlying().(*types.Struct)
			if constant, ok := object.(*types.Const); ok {
				add("%s = %v", types.ObjectString(object, short), constant.Val())
			} else if !isStruct {
				add("%s", types.ObjectString(object, short))
			} else {
				add("type %s.%s struct", p.Name, name)
				for field := range fields.Fields() {
					if field.Exported() {
						add("%s.%s %s", p.Name, name, types.ObjectString(field, short))
					}
				}
			}
			if named, ok := object.Type().(*types.Named); ok && named.Obj() == object {
				for method := range named.Methods() {
					if method.Exported() {
						add("%s", types.ObjectString(method, short))
					}
				}
			}
		}
	}
	Promises(t, "../../../testdata/api.txt", lines)
}

// The pinned hashes catch a fused product only where it changes their own runs.
func TestCompilerFusesNothing(t *testing.T) {
	args := []string{"build", "-gcflags=" + module + "...=-S"}
	for _, path := range numerical {
		args = append(args, module+path)
	}
	build := exec.Command("go", args...)
	build.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm64")
	listing, err := build.CombinedOutput()
	if err != nil || !strings.Contains(string(listing), "FMULD") {
		t.Fatalf("no listing: %v", err)
	}
	for _, fused := range regexp.MustCompile(`\(\S+\)\sFN?M(ADD|SUB)[DS]`).FindAll(listing, -1) {
		t.Errorf("wrap the product in float64(): %s", fused)
	}
}
