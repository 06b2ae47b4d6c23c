// Command kncheck reads manifests on standard input and reports what Knative would refuse.
//
// An API server with only the CRDs accepts much of that, because the checks are in webhooks.
// Serving's own validation is used. Eventing's is restated here for the fields that we set.
package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"log"
	"os"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	kubeyaml "k8s.io/apimachinery/pkg/util/yaml"
	"sigs.k8s.io/yaml"
)

// checks has nil for the kinds that the API server validates by itself.
var checks = map[string]func([]byte) error{
	"Service":       checkService,
	"DomainMapping": checkDomainMapping,
	"Broker":        checkBroker,
	"Trigger":       checkTrigger,
	"PingSource":    checkPingSource,

	"Namespace": nil, "ServiceAccount": nil, "ConfigMap": nil, "NetworkPolicy": nil, "Job": nil, "ClusterDomainClaim": nil,
}

func main() {
	log.SetFlags(0)
	checked, err := checkAll(os.Stdin)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(checked, "Knative objects are valid")
}

func checkAll(stream io.Reader) (checked int, faults error) {
	documents := kubeyaml.NewYAMLReader(bufio.NewReader(stream))
	for {
		document, err := documents.Read()
		if errors.Is(err, io.EOF) {
			return checked, faults
		}
		var object metav1.PartialObjectMetadata
		if err := errors.Join(err, yaml.Unmarshal(document, &object)); err != nil {
			return checked, err
		}
		check, known := checks[object.Kind]
		if !known {
			err = errors.New("unknown kind")
		} else if check != nil {
			checked, err = checked+1, check(document)
		}
		if err != nil {
			faults = errors.Join(faults, fmt.Errorf("%s %s: %w", object.Kind, object.Name, err))
		}
	}
}
