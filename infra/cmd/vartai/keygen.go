package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
)

const maxKeyBits = 8192

func defineKeygen(flags *flag.FlagSet) action {
	dir := flags.String("out", ".", "the `DIR` to write to")
	name := flags.String("name", "vartai", "the `NAME` of the files, and of the certificate's subject")
	bits := flags.Int("bits", keys.MinOwnBits, "the RSA key's size in `BITS`")
	years := flags.Int("years", 5, "how many `YEARS` the certificate lasts")
	forClient := flags.Bool("client", false, "make a service's key and certificate, and no sealing key")

	return func(_ context.Context, _ []string, out io.Writer) error {
		switch {
		case *bits < keys.MinOwnBits || *bits > maxKeyBits:
			return fmt.Errorf("--bits must be from %d to %d", keys.MinOwnBits, maxKeyBits)
		case *years < 1 || *years > 100:
			return errors.New("--years must be from 1 to 100")
		case *name != filepath.Base(*name) || strings.HasPrefix(*name, "."):
			return errors.New("--name must be a plain file name: give the folder with --out")
		}
		pair, err := keys.NewPair(*name, *bits, time.Now(), time.Now().AddDate(*years, 0, 0))
		if err != nil {
			return err
		}
		base := filepath.Join(*dir, *name)
		files := []newFile{{base + ".key", pair.Key, 0o600}, {base + ".crt", pair.Certificate, 0o644}}
		if !*forClient {
			files = append(files, newFile{base + "-sealing.key", keys.NewSecret(), 0o600})
		}
		if err := writeNew(*dir, files); err != nil {
			return err
		}
		if *forClient {
			fmt.Fprintf(out, "Keep %[1]s.key secret. Give %[1]s.crt to the platform's operator.\n", base)
			return nil
		}
		fmt.Fprintf(out, "# Keep the .key files secret. Add this to the config, with paths relative to it:\n"+
			"keys:\n  signing:\n    - {id: %[1]q, certificate: %[2]q, key: %[3]q}\n  sealing:\n    - {id: %[1]q, key: %[4]q}\n",
			*name, files[1].path, files[0].path, files[2].path)
		return nil
	}
}

type newFile struct {
	path    string
	content []byte
	mode    fs.FileMode
}

// writeNew writes nothing if any of the files exists: a lost key cannot be made again.
func writeNew(dir string, files []newFile) error {
	for _, f := range files {
		if _, err := os.Lstat(f.path); err == nil {
			return fmt.Errorf("%s exists and was left as it is: choose another --name or --out", f.path)
		}
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	for _, f := range files {
		if err := os.WriteFile(f.path, f.content, f.mode); err != nil {
			return err
		}
	}
	return nil
}
