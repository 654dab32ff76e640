package main

import (
	"cmp"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/closfab/closfab/configs"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/shell"
)

func (a *app) initCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "init NAME",
		Short:   "Write a shipped config out, to edit",
		Example: "  closfab init bounds\n  closfab init blocking --out mine.yaml",
		Args:    oneArgument,
	}
	out := cmd.Flags().String("out", "", "write to this `file` (default NAME.yaml); - for standard output")
	force := cmd.Flags().Bool("force", false, "replace the file if it exists")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		text, ok := configs.Text(args[0])
		if !ok {
			return suggest.Unknown("shipped experiment", args[0], configs.Names())
		}
		path := cmp.Or(*out, args[0]+".yaml")
		if _, err := os.Stat(path); err == nil && !*force {
			return fmt.Errorf("%s exists; choose another file with --out, or replace it with --force", path)
		}
		err := a.write(path, func(w io.Writer) error {
			_, err := w.Write(text)
			return err
		})
		if err == nil && path != "-" {
			printf(a.stdout, "Wrote %s. Edit it, give it a name of its own, and then: %s\n", path, shell.Join("closfab", "run", path))
		}
		return err
	}
	return cmd
}
