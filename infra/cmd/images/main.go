// Command images is `make images`. Run it from the repository's root.
package main

import (
	"context"
	"flag"
	"log"
	"os"

	"github.com/vartai-gateway/vartai/infra/images"
)

func main() {
	release := images.Release{Root: ".", Progress: os.Stdout}
	flag.StringVar(&release.Out, "out", "dist", "the folder for the OCI layout and "+images.DigestsName)
	flag.StringVar(&release.Arch, "arch", "amd64", "the processor: amd64 or arm64")
	flag.StringVar(&release.Sysroot, "sysroot", "/", "the root of a Linux for that processor, from which xsltproc is taken")
	flag.StringVar(&release.Registry, "registry", "", "a repository prefix to push to, such as registry.example/vartai")
	flag.StringVar(&release.Tag, "tag", "latest", "the tag to push")
	flag.Parse()
	log.SetFlags(0)
	if err := release.Make(context.Background()); err != nil {
		log.Fatal(err)
	}
}
