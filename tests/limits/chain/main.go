// Command chain runs the transformation chain in one file on the data in another, with the default
// limits but for a deadline, so that a test can cap the process.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/transform"
	"github.com/vartai-gateway/vartai/shared/evidence/transform/engine"
)

func main() {
	if err := run(os.Args[1], os.Args[2], os.Args[3]); err != nil {
		fmt.Println(err)
		if failure, ok := errors.AsType[*engine.Failure](err); ok {
			fmt.Println(failure.Detail)
		}
		os.Exit(1)
	}
}

func run(chainFile, dataFile, deadlineText string) error {
	var chain transform.Chain
	text, chainErr := os.ReadFile(chainFile)
	data, dataErr := os.ReadFile(dataFile)
	deadline, deadlineErr := time.ParseDuration(deadlineText)
	e, engineErr := engine.New(engine.Settings{Deadline: deadline})
	if err := errors.Join(chainErr, dataErr, deadlineErr, engineErr, json.Unmarshal(text, &chain)); err != nil {
		return err
	}
	_, err := e.Run(context.Background(), chain, engine.Job{Data: data, Now: time.Now()})
	return err
}
