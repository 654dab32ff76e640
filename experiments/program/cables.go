package program

import (
	"cmp"
	"context"
	"fmt"
	"os"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/halt"
	"github.com/closfab/closfab/traffic/callfile"
)

// describeCables returns the variables that tell a program of a cabling.
// The caller must call remove, which deletes the links file that they name.
func (p Program) describeCables(ctx context.Context, calls *fabric.CallSet, cabling *fabric.Topology) (variables []string, remove func(), err error) {
	remove = func() {}
	if cabling.IsIdeal() {
		return nil, remove, nil
	}
	variables = []string{fmt.Sprint("PARALLEL=", cabling.Parallel())}
	if cabling.Middle() == 0 {
		return variables, remove, nil
	}
	file, err := os.CreateTemp("", "closfab-links-*.csv")
	if err != nil {
		return nil, remove, err
	}
	remove = func() { _ = os.Remove(file.Name()) } // at worst a small file stays in the temporary folder
	limit := cmp.Or(p.Timeout, DefaultTimeout)
	ctx, stop := context.WithTimeoutCause(ctx, limit, fmt.Errorf("that outlasted the time limit of %v", limit))
	defer stop()
	if err := cmp.Or(callfile.WriteLinks(halt.Writer(ctx, file), calls, cabling), file.Close()); err != nil {
		return nil, remove, fmt.Errorf("listing the cables for CLOSFAB_LINKS: %w", err)
	}
	return append(variables, "LINKS="+file.Name()), remove, nil
}
