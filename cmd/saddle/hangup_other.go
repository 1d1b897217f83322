//go:build !unix

package main

import "os"

func hangupSignals() []os.Signal { return nil }
