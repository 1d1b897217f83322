package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// arena is the address space that Go's heap takes at a time.
const arena = 64 << 20

func bounds() []bound {
	root := os.DirFS("/")
	status := readTable(root, "proc/self/status")
	all := residentBounds(root, status["RssAnon"]-heap("free"))
	for _, r := range []struct {
		resource    int
		name, field string
	}{{unix.RLIMIT_AS, "ulimit -v", "VmSize"}, {unix.RLIMIT_DATA, "ulimit -d", "VmData"}} {
		var limit unix.Rlimit
		if unix.Getrlimit(r.resource, &limit) == nil && limit.Cur < math.MaxInt64 {
			// What the heap has given up is in pieces, too small for a list that has outgrown them.
			reusable := (heap("free") + heap("released")) / 4
			all = append(all, bound{r.name, int64(limit.Cur) - status[r.field] - arena + reusable})
		}
	}
	return all
}

// residentBounds returns the limits on the memory that is touched, of which the process uses some.
func residentBounds(root fs.FS, used int64) (all []bound) {
	machine := readTable(root, "proc/meminfo")
	if available, ok := machine["MemAvailable"]; ok {
		all = append(all, bound{"the machine", available + machine["SwapFree"] + heap("free")})
	}
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // without the file there is no limit
	for line := range strings.Lines(string(groups)) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		file := map[string]string{"": "memory.max", "memory": "memory.limit_in_bytes"}[controllers]
		for group = path.Clean("/" + group); file != ""; group = path.Dir(group) {
			content, _ := fs.ReadFile(root, path.Join("sys/fs/cgroup", controllers, group, file))
			if limit, err := strconv.ParseInt(strings.TrimSpace(string(content)), 10, 64); err == nil {
				all = append(all, bound{"the process's cgroup", limit - max(used, 0)})
			}
			if group == "/" {
				break
			}
		}
	}
	return all
}

// readTable returns the sizes in a file of lines such as "VmSize: 12 kB", in bytes.
func readTable(root fs.FS, name string) map[string]int64 {
	content, _ := fs.ReadFile(root, name) // a missing file has no sizes
	sizes := map[string]int64{}
	for line := range strings.Lines(string(content)) {
		key, rest, _ := strings.Cut(line, ":")
		if n, err := strconv.ParseInt(strings.TrimSuffix(strings.TrimSpace(rest), " kB"), 10, 64); err == nil {
			sizes[key] = n << 10
		}
	}
	return sizes
}
