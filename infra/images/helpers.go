package images

import (
	"bytes"
	"cmp"
	"debug/elf"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"
)

// processors has each one's ELF name, and Debian's folder for its libraries.
var processors = map[string]struct {
	machine elf.Machine
	triplet string
}{
	"amd64": {elf.EM_X86_64, "x86_64-linux-gnu"},
	"arm64": {elf.EM_AARCH64, "aarch64-linux-gnu"},
}

// HelperFiles returns programs from sysroot's /usr/bin with their loader and libraries, by path.
// It reads them and runs nothing, so sysroot may be another processor's.
func HelperFiles(programs []string, arch, sysroot string) (map[string]File, error) {
	sysroot = cmp.Or(sysroot, "/")
	root, err := os.OpenRoot(sysroot)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	c := collector{root.FS(), arch, map[string]File{}}
	for _, program := range programs {
		if err := c.add("/usr/bin/"+program, "/usr/bin/"+program); err != nil {
			return nil, fmt.Errorf("%s has no usable %s for linux/%s; set SYSROOT to the root of a Debian that has: %w", sysroot, program, arch, err)
		}
	}
	return c.files, nil
}

type collector struct {
	system fs.FS
	arch   string
	files  map[string]File
}

// add puts the system's file source into the image as name, and then all that it loads.
func (c collector) add(name, source string) error {
	if _, done := c.files[name]; done {
		return nil
	}
	content, err := fs.ReadFile(c.system, source[1:])
	if err != nil {
		return err
	}
	binary, err := elf.NewFile(bytes.NewReader(content))
	if err != nil {
		return fmt.Errorf("%s: %w", source, err)
	}
	if binary.Machine != processors[c.arch].machine {
		return fmt.Errorf("%s is for %v", source, binary.Machine)
	}
	c.files[name] = File{0o555, content}
	if err := c.addLoader(binary); err != nil {
		return err
	}
	libraries, err := binary.ImportedLibraries()
	if err != nil {
		return fmt.Errorf("%s: %w", source, err)
	}
	for _, library := range libraries {
		found, err := c.find(library)
		if err == nil {
			err = c.add(found, found)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// addLoader looks among the libraries, since the loader's own path may be a link out of the sysroot.
func (c collector) addLoader(binary *elf.File) error {
	section := binary.Section(".interp")
	if section == nil {
		return nil
	}
	written, err := io.ReadAll(section.Open())
	if err != nil {
		return err
	}
	loader := strings.TrimRight(string(written), "\x00")
	found, err := c.find(path.Base(loader))
	if err != nil {
		return err
	}
	return c.add(loader, found)
}

// find tries the folders that loaders search with no cache.
func (c collector) find(library string) (string, error) {
	triplet := processors[c.arch].triplet
	for _, folder := range []string{"usr/lib/" + triplet, "lib/" + triplet, "usr/lib64", "lib64", "usr/lib", "lib"} {
		if _, err := fs.Stat(c.system, path.Join(folder, library)); err == nil {
			return path.Join("/", folder, library), nil
		}
	}
	return "", fmt.Errorf("the library %s is missing", library)
}
