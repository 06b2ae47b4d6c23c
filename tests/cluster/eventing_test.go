//go:build cluster

package cluster

import (
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/vartai-gateway/vartai/infra/broker"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// eventing stands in for Knative Eventing. It follows the Broker, Trigger and PingSource objects of one installation at a time.
type eventing struct {
	k        *kubernetes
	brokers  mirror[none, none]
	triggers mirror[triggerSpec, none]
	pings    mirror[pingSpec, none]
	// strict is transport-encryption: strict with authentication-oidc: enabled, as Eventing's documentation has them.
	strict atomic.Bool
	// authenticated counts the events that came with a good token.
	authenticated atomic.Int64

	mu      sync.Mutex
	running *broker.Broker
}

type destination struct {
	Ref struct{ Name string }
	URI string
}

func (d destination) in(namespace string) string {
	if d.Ref.Name == "" {
		return d.URI
	}
	return inCluster(d.Ref.Name, namespace) + d.URI
}

func inCluster(service, namespace string) string {
	return "http://" + service + "." + namespace + ".svc.cluster.local"
}

type triggerSpec struct {
	Filter     struct{ Attributes map[string]string }
	Subscriber destination
	Delivery   struct {
		Retry          int
		BackoffDelay   string
		DeadLetterSink destination
	}
}

type pingSpec struct {
	Schedule, Data string
	CEOverrides    struct{ Extensions map[string]string }
}

// Eventing's webhook refuses a change of a Broker's class or config. This policy does the same.
const eventingManifests = `apiVersion: v1
kind: Namespace
metadata: {name: knative-eventing}
---
{apiVersion: v1, kind: Service, metadata: {name: broker-ingress, namespace: knative-eventing}, spec: {type: ExternalName, externalName: broker.example}}
---
{apiVersion: v1, kind: Service, metadata: {name: kafka-broker-ingress, namespace: knative-eventing}, spec: {type: ExternalName, externalName: broker.example}}
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata: {name: brokers}
spec:
  matchConstraints: {resourceRules: [{apiGroups: [eventing.knative.dev], apiVersions: [v1], operations: [UPDATE], resources: [brokers]}]}
  validations:
    - expression: object.metadata.annotations == oldObject.metadata.annotations && object.?spec.?config == oldObject.?spec.?config
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata: {name: brokers}
spec: {policyName: brokers, validationActions: [Deny]}
`

func startEventing(t *testing.T, k *kubernetes) *eventing {
	for _, kind := range []string{"broker", "trigger", "pingsource"} {
		// Their conversion webhook is not here, and only one version is used.
		crd := regexp.MustCompile(`(?m)^  conversion:\n(    .*\n?)*`).ReplaceAll(rig.Conformance(t, "knative/"+kind+".yaml"), nil)
		k.apply(t, string(crd))
	}
	k.apply(t, eventingManifests)
	k.kubectl(t, "wait crd --all --for=condition=Established")
	e := &eventing{k: k}
	e.rewire(t)
	e.brokers.follow(t, k, "/apis/eventing.knative.dev/v1/brokers", nil)
	e.triggers.follow(t, k, "/apis/eventing.knative.dev/v1/triggers", func(object[triggerSpec, none]) { e.rewire(t) })
	e.pings.follow(t, k, "/apis/sources.knative.dev/v1/pingsources", func(object[pingSpec, none]) { e.rewire(t) })
	serve(t, brokerIP, k.tls, e)
	return e
}

func (e *eventing) rewire(t *testing.T) {
	e.mu.Lock()
	defer e.mu.Unlock()
	config := broker.Config{Transport: http.DefaultTransport}
	for _, trigger := range e.triggers.all() {
		spec, namespace := trigger.Spec, trigger.Metadata.Namespace
		config.Triggers = append(config.Triggers, broker.Trigger{Filter: spec.Filter.Attributes, Subscriber: spec.Subscriber.in(namespace)})
		delay := must(time.ParseDuration(strings.ToLower(strings.TrimPrefix(spec.Delivery.BackoffDelay, "PT"))))
		config.Delivery = broker.Delivery{Retry: spec.Delivery.Retry, BackoffDelay: delay, DeadLetterSink: spec.Delivery.DeadLetterSink.in(namespace)}
	}
	if e.running != nil {
		go e.running.Close()
	}
	e.running = broker.New(config)
	for _, p := range e.pings.all() {
		assert.NoError(t, e.running.Schedule(broker.Ping{Name: p.Metadata.Name, Schedule: p.Spec.Schedule, Data: p.Spec.Data, Extensions: p.Spec.CEOverrides.Extensions}))
	}
}

func (e *eventing) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	known := slices.ContainsFunc(e.brokers.all(), func(b object[none, none]) bool {
		isKafka := b.Metadata.Annotations["eventing.knative.dev/broker.class"] == "Kafka"
		return r.URL.Path == "/"+b.Metadata.Namespace+"/"+b.Metadata.Name && isKafka == strings.HasPrefix(r.Host, "kafka-")
	})
	switch {
	case !known || e.strict.Load() && r.TLS == nil:
		http.NotFound(w, r)
	case e.strict.Load() && !e.hasToken(r):
		w.WriteHeader(http.StatusUnauthorized)
	default:
		e.mu.Lock()
		running := e.running
		e.mu.Unlock()
		running.ServeHTTP(w, r)
	}
}

// hasToken has the API server check the token against the Broker's audience, and wants an account of its namespace.
func (e *eventing) hasToken(r *http.Request) bool {
	var review object[none, struct{ User struct{ Username string } }]
	body, err := e.k.call(r.Context(), http.MethodPost, "/apis/authentication.k8s.io/v1/tokenreviews",
		fmt.Sprintf(`{"spec": {"token": %q, "audiences": [%q]}}`, strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer "), "eventing.knative.dev/broker"+r.URL.Path))
	if err != nil || json.Unmarshal(body, &review) != nil || !strings.HasPrefix(review.Status.User.Username, "system:serviceaccount:"+strings.Split(r.URL.Path, "/")[1]+":") {
		return false
	}
	e.authenticated.Add(1)
	return true
}
