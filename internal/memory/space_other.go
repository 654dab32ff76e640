//go:build !linux

package memory

import "errors"

func addressSpaceLeft() (uint64, error) { return 0, errors.ErrUnsupported }
