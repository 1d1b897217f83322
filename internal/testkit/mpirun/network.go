package mpirun

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A Network is two namespaces with one wire between them, and no way to anywhere else.
type Network struct {
	tb    testing.TB
	hosts [2]string // the process that holds each
}

// These are reserved for documentation.
const subnet = "192.0.2.0/30"

var addresses = [2]string{"192.0.2.1", "192.0.2.2"}

// NewNetwork makes one, which goes when the test ends. It needs user namespaces, and not root.
func NewNetwork(tb testing.TB) *Network {
	n := &Network{tb: tb}
	n.hosts[0] = n.hold("unshare", "--map-root-user", "--net", "--uts")
	n.hosts[1] = n.hold(n.within(0, "unshare", "--net", "--uts")...)
	n.run(0, "ip link add wire type veth peer name wire netns "+n.hosts[1])
	for k, address := range addresses {
		n.run(k, fmt.Sprintf("hostname host%d && ip address add %s/30 dev wire && ip link set wire up && ip link set lo up", k, address))
	}
	return n
}

// hold starts a process that waits in new namespaces.
func (n *Network) hold(enter ...string) string {
	holder := command(n.tb, append(enter, "sh", "-c", "echo ready && exec cat"))
	input, inErr := holder.StdinPipe()
	output, outErr := holder.StdoutPipe()
	if holder.Stderr = holder.Stdout; inErr != nil || outErr != nil || holder.Start() != nil {
		n.tb.Fatal("cannot start", enter)
	}
	n.tb.Cleanup(func() { _, _ = input.Close(), holder.Wait() })
	if line, _ := bufio.NewReader(output).ReadString('\n'); line != "ready\n" {
		n.tb.Fatal("cannot make a namespace: ", line)
	}
	return strconv.Itoa(holder.Process.Pid)
}

func (n *Network) within(host int, program ...string) []string {
	return append([]string{"nsenter", "--target", n.hosts[host], "--user", "--preserve-credentials", "--net", "--uts"}, program...)
}

func (n *Network) run(host int, script string) string {
	out, err := command(n.tb, n.within(host, "sh", "-c", "PATH=$PATH:/usr/sbin:/sbin; "+script)).CombinedOutput()
	if err != nil {
		n.tb.Fatalf("%s: %v: %s", script, err, out)
	}
	return strings.TrimSpace(string(out))
}

// Command returns a job with a rank in each namespace. They talk over TCP.
func (n *Network) Command(program ...string) *exec.Cmd {
	agent := filepath.Join(n.tb.TempDir(), "remote-shell")
	if err := os.WriteFile(agent, fmt.Appendf(nil, "#!/bin/sh\nshift\nexec nsenter --target %s --net --uts sh -c \"$*\"\n", n.hosts[1]), 0o700); err != nil {
		n.tb.Fatal(err)
	}
	hosts := []string{"--host", "host0," + addresses[1], "--mca", "plm_rsh_agent", agent, "--mca", "if_base_do_not_resolve", "1"}
	return command(n.tb, n.within(0, slices.Concat(launch(2, "self,tcp", subnet), hosts, program)...))
}

// Traffic returns the bytes that a host has put on the wire, and the packets that it has tried to send anywhere else.
func (n *Network) Traffic(host int) (sent, strayed int) {
	counts := n.run(host, `awk '$1 == "wire:" { print $10 }' /proc/net/dev; nstat -asz IpOutNoRoutes Ip6OutNoRoutes | awk '{ n += $2 } END { print n }'`)
	if _, err := fmt.Sscan(counts, &sent, &strayed); err != nil {
		n.tb.Fatalf("%v in %q", err, counts)
	}
	return sent, strayed
}
