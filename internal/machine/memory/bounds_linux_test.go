package memory

import (
	"errors"
	"testing"
	"testing/fstest"
)

func TestACgroupsParentsLimitIt(t *testing.T) {
	for groups, file := range map[string]string{
		"0::/jobs/one\n": "sys/fs/cgroup/jobs/memory.max", "5:cpu:/\n4:memory:/jobs/one\n": "sys/fs/cgroup/memory/jobs/memory.limit_in_bytes",
	} {
		got := residentBounds(fstest.MapFS{
			"proc/self/cgroup": {Data: []byte(groups)}, file: {Data: []byte("5000\n")}, "sys/fs/cgroup/jobs/one/memory.max": {Data: []byte("max\n")},
		}, 1000)
		if len(got) != 1 || got[0].room != 4000 {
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
