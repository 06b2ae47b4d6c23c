package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"knative.dev/pkg/apis"
	"knative.dev/serving/pkg/apis/autoscaling"
	"knative.dev/serving/pkg/apis/config"
	"knative.dev/serving/pkg/apis/serving"
	servingv1 "knative.dev/serving/pkg/apis/serving/v1"
	servingv1beta1 "knative.dev/serving/pkg/apis/serving/v1beta1"
	"sigs.k8s.io/yaml"
)

// Knative ignores an annotation whose key is misspelt, so the ones we use are listed.
var knownAnnotations = []string{
	autoscaling.MinScaleAnnotationKey, autoscaling.MaxScaleAnnotationKey, autoscaling.TargetBurstCapacityKey,
	serving.ProgressDeadlineAnnotationKey,
	config.AllowHTTPFullDuplexFeatureKey,
}

func checkService(document []byte) error {
	var service servingv1.Service
	if err := validate(document, &service); err != nil {
		return err
	}
	for key := range service.Spec.Template.Annotations {
		if !strings.HasPrefix(key, "vartai/") && !slices.Contains(knownAnnotations, key) {
			return fmt.Errorf("unknown annotation %s", key)
		}
	}
	return nil
}

func checkDomainMapping(document []byte) error {
	return validate(document, &servingv1beta1.DomainMapping{})
}

type admitted interface {
	apis.Defaultable
	apis.Validatable
}

// validate does what Knative's admission webhook does, with every feature flag at its default.
func validate(document []byte, object admitted) error {
	if err := yaml.UnmarshalStrict(document, object); err != nil {
		return err
	}
	ctx := apis.WithinCreate(context.Background())
	object.SetDefaults(ctx)
	if faults := object.Validate(ctx).Filter(apis.ErrorLevel); faults != nil {
		return faults
	}
	return nil
}
