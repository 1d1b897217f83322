package main

import "fmt"

// qp times the hard QPs beside OSQP, Clarabel and PIQP, each asked for 1e-6 or its own finer
// default. An objective that is off by more than 1e-5 is a miss.
func (c *comparison) qp() error {
	const limit, agreement = 10, 1e-5
	entries, err := c.matching("qp-hard")
	if err != nil {
		return err
	}
	header("seconds", "saddle", "OSQP", "Clarabel", "PIQP")
	for _, e := range entries {
		path, err := c.unpack(e)
		if err != nil {
			return err
		}
		o, err := c.runSaddle("solve", path, "--threads=1", fmt.Sprint("--time-limit=", limit))
		cells := []any{e.Name, o.checked(e, "saddle", agreement).shown()}
		for _, peer := range []string{"osqp", "clarabel", "piqp"} {
			if err == nil {
				o, err = runScript("highspy, "+peer, "quadratic.py", peer, path, limit)
				cells = append(cells, o.checked(e, peer, agreement).shown())
			}
		}
		if err != nil {
			return err
		}
		row(cells...)
	}
	return nil
}
