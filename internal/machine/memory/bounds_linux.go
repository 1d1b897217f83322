package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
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
		version, mounts := cgroupV2, []string{""}
		if slices.Contains(strings.Split(controllers, ","), "memory") {
			// Controllers that are mounted together share a folder, and there may be a link for each.
			version, mounts = cgroupV1, slices.Compact([]string{controllers, "memory"})
		} else if controllers != "" {
			continue
		}
		for _, mount := range mounts {
			all = append(all, version.bounds(root, path.Join("sys/fs/cgroup", mount), group, used)...)
		}
	}
	return all
}

// cgroupFiles names a group's limit and usage, and the prefix of the keys in memory.stat that include its children.
type cgroupFiles struct{ limit, usage, prefix string }

var (
	cgroupV1 = cgroupFiles{"memory.limit_in_bytes", "memory.usage_in_bytes", "total_"}
	cgroupV2 = cgroupFiles{"memory.max", "memory.current", ""}
)

// bounds returns the room that a group, and each group above it, leaves to a process that uses so many bytes.
func (c cgroupFiles) bounds(root fs.FS, mount, group string, used int64) (all []bound) {
	for group = path.Clean("/" + group); ; group = path.Dir(group) {
		folder := path.Join(mount, group)
		if limit, ok := readNumber(root, path.Join(folder, c.limit)); ok {
			usage, _ := readNumber(root, path.Join(folder, c.usage))
			stat := readTable(root, path.Join(folder, "memory.stat"))
			// The kernel drops cached files before it refuses memory, and Go reuses its own free pages.
			usage -= stat[c.prefix+"active_file"] + stat[c.prefix+"inactive_file"] + heap("free")
			all = append(all, bound{"the process's cgroup", limit - max(usage, used, 0)})
		}
		if group == "/" {
			return all
		}
	}
}

func readNumber(root fs.FS, name string) (n int64, ok bool) {
	content, _ := fs.ReadFile(root, name) // a missing file has no number
	n, err := strconv.ParseInt(strings.TrimSpace(string(content)), 10, 64)
	return n, err == nil
}

// readTable returns the sizes in a file of lines such as "VmSize: 12 kB" or "anon 4096", in bytes.
func readTable(root fs.FS, name string) map[string]int64 {
	content, _ := fs.ReadFile(root, name) // a missing file has no sizes
	sizes := map[string]int64{}
	for line := range strings.Lines(string(content)) {
		words := strings.Fields(line)
		if len(words) < 2 {
			continue
		}
		n, err := strconv.ParseInt(words[1], 10, 64)
		if err != nil {
			continue
		}
		if words[len(words)-1] == "kB" {
			n <<= 10
		}
		sizes[strings.TrimSuffix(words[0], ":")] = n
	}
	return sizes
}
