// Command chain prints a PDF that took a stylesheet to make.
package main

import (
	"context"
	"log"
	"os"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/engine"
)

const page = `<p xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:value-of select="data/name"/></p>`

func main() {
	e, err := engine.New(engine.Settings{Deadline: 2 * time.Minute})
	if err != nil {
		log.Fatal(err)
	}
	document, err := e.Run(context.Background(), transform.Chain{Input: transform.JSON, Steps: []transform.Step{
		{Kind: transform.JSONToXML}, {Kind: transform.XSLT, Stylesheet: page, Output: transform.HTML}, {Kind: transform.HTMLToPDF},
	}}, engine.Job{Data: []byte(`{"name": "Ūla"}`), Now: time.Now()})
	if err != nil {
		log.Fatalf("%#v", err)
	}
	os.Stdout.Write(document)
}
