package program

import (
	"cmp"
	"fmt"
	"os"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile"
)

// describeCables returns the variables that tell a program of a cabling, which may be nil.
// The caller must call remove, which deletes the links file that they name.
func describeCables(calls *fabric.CallSet, cabling *fabric.Cabling) (variables []string, remove func(), err error) {
	remove = func() {}
	if cabling == nil {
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
	err = cmp.Or(callfile.WriteLinks(file, calls, cabling), file.Close())
	return append(variables, "LINKS="+file.Name()), remove, err
}
