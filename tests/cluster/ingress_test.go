//go:build cluster

package cluster

import (
	"cmp"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"net"
	"net/http"
	"net/http/httputil"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/peers"
)

// ingress stands in for Kourier: it routes by Knative's Ingress objects, and reports them ready.
type ingress struct {
	k       *kubernetes
	objects mirror[ingressSpec, struct{ ObservedGeneration int }]
	through http.Transport
	// peers answers /sandbox/ on the public address, as a balancer might pass a path elsewhere.
	peers atomic.Pointer[peers.Peers]
	// forgetful adds no caller's address, as Kourier by default does not.
	forgetful atomic.Bool
}

type ingressSpec struct {
	HTTPOption string
	TLS        []struct {
		Hosts                       []string
		SecretName, SecretNamespace string
	}
	Rules []struct {
		Hosts      []string
		Visibility string
		HTTP       struct{ Paths []ingressPath }
	}
}

type ingressPath struct {
	RewriteHost   string
	AppendHeaders map[string]string
	Splits        []struct {
		ServiceName, ServiceNamespace string
		ServicePort                   int
		AppendHeaders                 map[string]string
	}
}

const ingresses = "/apis/networking.internal.knative.dev/v1alpha1"

func startIngress(t *testing.T, k *kubernetes) *ingress {
	i := &ingress{k: k, through: http.Transport{MaxIdleConnsPerHost: 64, IdleConnTimeout: 20 * time.Second, DisableCompression: true}}
	i.objects.follow(t, k, ingresses+"/ingresses", func(o object[ingressSpec, struct{ ObservedGeneration int }]) {
		if o.Status.ObservedGeneration != o.Metadata.Generation {
			path := ingresses + "/namespaces/" + o.Metadata.Namespace + "/ingresses/" + o.Metadata.Name + "/status"
			if _, err := k.call(t.Context(), http.MethodPatch, path, fmt.Sprintf(ingressReady, o.Metadata.Generation, time.Now().Format(time.RFC3339))); err != nil {
				t.Log(err) // the object may have gone
			}
		}
	})
	serve(t, nodeIP, nil, i.handler(false))
	serve(t, publicIP, &tls.Config{GetCertificate: i.certificate}, i.handler(true))
	return i
}

const ingressReady = `{"status": {"observedGeneration": %d,
  "publicLoadBalancer": {"ingress": [{"domainInternal": "ingress.example"}]}, "privateLoadBalancer": {"ingress": [{"domainInternal": "ingress.example"}]},
  "conditions": [{"type": "NetworkConfigured", "status": "True", "lastTransitionTime": %[2]q},
    {"type": "LoadBalancerReady", "status": "True", "lastTransitionTime": %[2]q},
    {"type": "Ready", "status": "True", "lastTransitionTime": %[2]q}]}}`

// certificate comes from the Secret that the DomainMapping names, so a mapping with none is unreachable.
func (i *ingress) certificate(hello *tls.ClientHelloInfo) (*tls.Certificate, error) {
	for _, o := range i.objects.all() {
		for _, entry := range o.Spec.TLS {
			if !slices.Contains(entry.Hosts, hello.ServerName) {
				continue
			}
			var secret struct{ Data map[string][]byte }
			body, err := i.k.call(hello.Context(), http.MethodGet, "/api/v1/namespaces/"+entry.SecretNamespace+"/secrets/"+entry.SecretName, "")
			if err := errors.Join(err, json.Unmarshal(body, &secret)); err != nil {
				return nil, err
			}
			pair, err := tls.X509KeyPair(secret.Data["tls.crt"], secret.Data["tls.key"])
			return &pair, err
		}
	}
	return nil, errors.New("no certificate for that name")
}

func (i *ingress) handler(public bool) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if peers := i.peers.Load(); public && peers != nil && strings.HasPrefix(r.URL.Path, sandbox.StartPath) {
			peers.ServeHTTP(w, r)
			return
		}
		for _, o := range i.objects.all() {
			for _, rule := range o.Spec.Rules {
				switch {
				case !slices.Contains(rule.Hosts, r.Host) || public && rule.Visibility == "ClusterLocal":
				case public && r.TLS == nil && o.Spec.HTTPOption == "Redirected":
					http.Redirect(w, r, "https://"+r.Host+r.RequestURI, http.StatusMovedPermanently)
					return
				default:
					i.pass(w, r, rule.HTTP.Paths[0])
					return
				}
			}
		}
		http.NotFound(w, r)
	}
}

// pass takes the first split, since the module never divides traffic. It repeats no request.
func (i *ingress) pass(w http.ResponseWriter, r *http.Request, path ingressPath) {
	_ = http.NewResponseController(w).EnableFullDuplex() // or the reply's start would close the body under the proxy
	split := path.Splits[0]
	(&httputil.ReverseProxy{Transport: &i.through, ErrorHandler: unreachable, Rewrite: func(p *httputil.ProxyRequest) {
		p.Out.URL.Scheme, p.Out.URL.Host = "http", fmt.Sprintf("%s.%s.svc.cluster.local:%d", split.ServiceName, split.ServiceNamespace, split.ServicePort)
		p.Out.Host = cmp.Or(path.RewriteHost, p.In.Host)
		if p.Out.Header["X-Forwarded-For"] = p.In.Header["X-Forwarded-For"]; !i.forgetful.Load() {
			caller, _, _ := net.SplitHostPort(p.In.RemoteAddr)
			p.Out.Header.Add("X-Forwarded-For", caller)
		}
		for _, headers := range []map[string]string{path.AppendHeaders, split.AppendHeaders} {
			for name, value := range headers {
				p.Out.Header.Set(name, value)
			}
		}
	}}).ServeHTTP(w, r)
}

func unreachable(w http.ResponseWriter, r *http.Request, err error) {
	if r.Context().Err() == nil {
		log.Printf("ingress: %s %s: %v", r.Host, r.URL.Path, err)
	}
	w.WriteHeader(http.StatusServiceUnavailable)
}
