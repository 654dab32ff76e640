package folder

import (
	"errors"
	"fmt"
	"os"
	"syscall"

	"github.com/gofrs/flock"
)

// WholeRun is the role of a run that is not a shard.
const WholeRun = "all"

// An InUseError says that another run has the folder.
type InUseError struct{ Dir string }

func (e *InUseError) Error() string { return e.Dir + " is in use by another run" }

// Lock takes the folder for one role. A whole run has it alone.
// Others share it, and exclude only a second process in the same role. The system
// releases the locks when a process dies.
func (f Folder) Lock(role string) (unlock func(), err error) {
	if err := os.MkdirAll(f.Path(JournalDir), 0o777); err != nil {
		return nil, err
	}
	whole, own := f.lockFile(".lock"), f.lockFile(".lock-"+role)
	unlock = func() { _, _ = whole.Close(), own.Close() }
	var got bool
	if role == WholeRun {
		got, err = whole.TryLock()
	} else if got, err = whole.TryRLock(); got {
		got, err = own.TryLock()
	}
	for _, lock := range []*flock.Flock{whole, own} {
		_ = os.Chmod(lock.Path(), 0o666) // past the umask, for the next user; it fails on another's file, which has had it
	}
	switch {
	case got:
		return unlock, nil
	case errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK):
		// Some cluster file systems have no locks. Journals are safe without them.
		f.Notify(f.Dir + " is on a file system without locks, so a second run there would go unnoticed")
		return unlock, nil
	}
	unlock()
	if err != nil {
		return nil, fmt.Errorf("cannot tell whether %s is in use by another run: %w", f.Dir, err)
	}
	return nil, &InUseError{f.Dir}
}

func (f Folder) lockFile(name string) *flock.Flock {
	return flock.New(f.Path(JournalDir, name), flock.SetPermissions(0o666))
}

// Abandon removes what locking a new folder for a role has made, if nothing else has come into it.
func (f Folder) Abandon(role string) {
	for _, path := range []string{f.Path(JournalDir, ".lock"), f.Path(JournalDir, ".lock-"+role), f.Path(JournalDir), f.Dir} {
		_ = os.Remove(path) // a folder goes only if it is empty
	}
}
