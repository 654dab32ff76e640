//go:build unix

package program

import (
	"os/exec"
	"sync"
	"syscall"
)

// startFamily starts a command in a process group of its own, and returns what
// kills the group. A guard leads it, and kills it when its input closes, as that
// does even if closfab is killed outright.
func startFamily(cmd *exec.Cmd) (kill func(), err error) {
	guard := exec.Command("/bin/sh", "-c", `trap "" HUP INT TERM; read line; kill -s KILL 0`)
	guard.SysProcAttr, cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}, &syscall.SysProcAttr{Setpgid: true}
	if _, err := guard.StdinPipe(); err != nil {
		return nil, err
	}
	if guard.Start() == nil { // a system with no shell does without
		cmd.SysProcAttr.Pgid = guard.Process.Pid
	}
	kill = sync.OnceFunc(func() {
		if guard.Process != nil {
			_ = syscall.Kill(-guard.Process.Pid, syscall.SIGKILL)
			_ = guard.Wait() // which can only say that it was killed
		} else if cmd.Process != nil {
			_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
		}
	})
	if err := cmd.Start(); err != nil {
		kill()
		return nil, err
	}
	return kill, nil
}
