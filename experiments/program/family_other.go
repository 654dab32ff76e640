//go:build !unix

package program

import "os/exec"

// startFamily has no process groups here, so only the program itself is ever killed.
func startFamily(cmd *exec.Cmd) (kill func(), err error) { return func() {}, cmd.Start() }
