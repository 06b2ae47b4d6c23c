package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/robfig/cron/v3"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	duckv1 "knative.dev/pkg/apis/duck/v1"
	"sigs.k8s.io/yaml"
)

var (
	isoDuration   = regexp.MustCompile(`^PT(\d+H)?(\d+M)?(\d+(\.\d+)?S)?$`)
	attributeName = regexp.MustCompile(`^[a-z0-9]+$`)
)

// specOf refuses any field that S lacks.
func specOf[S any](document []byte) (S, error) {
	var object struct {
		metav1.TypeMeta `json:",inline"`
		Metadata        metav1.ObjectMeta `json:"metadata"`
		Spec            S                 `json:"spec"`
	}
	err := yaml.UnmarshalStrict(document, &object)
	return object.Spec, err
}

func checkBroker(document []byte) error {
	spec, err := specOf[struct {
		Config *duckv1.KReference `json:"config"`
	}](document)
	if err == nil && spec.Config != nil && (spec.Config.APIVersion == "" || spec.Config.Kind == "" || spec.Config.Name == "") {
		return errors.New("config needs apiVersion, kind and name")
	}
	return err
}

type delivery struct {
	Retry          uint16             `json:"retry"`
	BackoffPolicy  string             `json:"backoffPolicy"`
	BackoffDelay   string             `json:"backoffDelay"`
	DeadLetterSink duckv1.Destination `json:"deadLetterSink"`
}

func (d delivery) check() error {
	if d.BackoffPolicy != "linear" && d.BackoffPolicy != "exponential" {
		return fmt.Errorf("backoffPolicy %q is not linear or exponential", d.BackoffPolicy)
	}
	if d.BackoffDelay == "PT" || !isoDuration.MatchString(d.BackoffDelay) {
		return fmt.Errorf("backoffDelay %q is not an ISO 8601 duration", d.BackoffDelay)
	}
	return checkDestination("deadLetterSink", d.DeadLetterSink)
}

func checkTrigger(document []byte) error {
	spec, err := specOf[struct {
		Broker string `json:"broker"`
		Filter struct {
			Attributes map[string]string `json:"attributes"`
		} `json:"filter"`
		Subscriber duckv1.Destination `json:"subscriber"`
		Delivery   delivery           `json:"delivery"`
	}](document)
	if err != nil {
		return err
	}
	return errors.Join(checkAttributes(spec.Filter.Attributes), checkDestination("subscriber", spec.Subscriber), spec.Delivery.check())
}

func checkPingSource(document []byte) error {
	spec, err := specOf[struct {
		Schedule    string                     `json:"schedule"`
		Timezone    string                     `json:"timezone"`
		ContentType string                     `json:"contentType"`
		Data        string                     `json:"data"`
		CEOverrides duckv1.CloudEventOverrides `json:"ceOverrides"`
		Sink        duckv1.Destination         `json:"sink"`
	}](document)
	if err != nil {
		return err
	}
	parser := cron.NewParser(cron.SecondOptional | cron.Minute | cron.Hour | cron.Dom | cron.Month | cron.Dow)
	if _, err := parser.Parse("CRON_TZ=" + spec.Timezone + " " + spec.Schedule); err != nil {
		return fmt.Errorf("schedule: %w", err)
	}
	if strings.HasSuffix(spec.ContentType, "json") && !json.Valid([]byte(spec.Data)) {
		return errors.New("data is not JSON")
	}
	return errors.Join(checkAttributes(spec.CEOverrides.Extensions), checkDestination("sink", spec.Sink))
}

func checkAttributes(attributes map[string]string) error {
	for name := range attributes {
		if !attributeName.MatchString(name) {
			return fmt.Errorf("%q is not a CloudEvents attribute's name", name)
		}
	}
	return nil
}

func checkDestination(field string, d duckv1.Destination) error {
	if faults := d.Validate(context.Background()); faults != nil {
		return faults.ViaField(field)
	}
	return nil
}
