package memory

import (
	"errors"
	"testing"
	"testing/fstest"
)

func TestACgroupsParentsLimitIt(t *testing.T) {
	for groups, file := range map[string]string{
		"0::/jobs/one\n": "sys/fs/cgroup/jobs/memory.max", "5:cpu:/\n4:memory:/jobs/one\n": "sys/fs/cgroup/memory/jobs/memory.limit_in_bytes",
		"4:cpu,memory:/jobs/one\n": "sys/fs/cgroup/cpu,memory/jobs/memory.limit_in_bytes", "4:memory,cpu:/jobs/one\n": "sys/fs/cgroup/memory/jobs/memory.limit_in_bytes",
	} {
		got := residentBounds(fstest.MapFS{
			"proc/self/cgroup": {Data: []byte(groups)}, file: {Data: []byte("5000\n")}, "sys/fs/cgroup/jobs/one/memory.max": {Data: []byte("max\n")},
		}, 1000)
		if len(got) != 1 || got[0].room != 4000 {
			t.Errorf("%q gives %v", groups, got)
		}
	}
}

func TestACgroupsOtherProcessesCountButNotItsCache(t *testing.T) {
	for groups, files := range map[string][4]string{
		"0::/\n":       {"sys/fs/cgroup/", "memory.max", "memory.current", "anon 7\nactive_file 20000000000\ninactive_file 10000000000\n"},
		"4:memory:/\n": {"sys/fs/cgroup/memory/", "memory.limit_in_bytes", "memory.usage_in_bytes", "active_file 7\ntotal_inactive_file 30000000000\n"},
	} {
		got := residentBounds(fstest.MapFS{
			"proc/self/cgroup": {Data: []byte(groups)}, files[0] + "memory.stat": {Data: []byte(files[3])},
			files[0] + files[1]: {Data: []byte("100000000000\n")}, files[0] + files[2]: {Data: []byte("90000000000\n")},
		}, 1000)
		if len(got) != 1 || got[0].room/1e9 != 40 {
			t.Errorf("%q gives %v", groups, got)
		}
	}
}

func TestTheMachineIsALimit(t *testing.T) {
	refused, ok := errors.AsType[*Error](Check(1 << 55))
	if !ok || refused.Room < Small || Check(Small) != nil {
		t.Errorf("got %v", refused)
	}
}
