//go:build !unix

package main

import (
	"os"
	"os/exec"
)

func killWithChildren(*exec.Cmd) {}

func peakMemory(*os.ProcessState) uint64 { return 0 }
