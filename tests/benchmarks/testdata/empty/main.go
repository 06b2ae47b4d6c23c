// Command empty is the least that a Go HTTP server can be: the yardstick for start time.
package main

import (
	"log"
	"net/http"
	"os"
)

func main() {
	log.Fatal(http.ListenAndServe(os.Getenv("LISTEN_ADDRESS"), http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})))
}
