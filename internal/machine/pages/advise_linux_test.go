package pages

import "testing"

func TestGODEBUGTurnsHugePagesOff(t *testing.T) {
	for godebug, want := range map[string]bool{"": false, "disablethp=1": true, "gctrace=1,disablethp=1": true, "disablethp=1,disablethp=0": false} {
		if hugePagesDisabled(godebug) != want {
			t.Errorf("%q gives %v", godebug, !want)
		}
	}
}
