CACHE := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/vartai
# Property tests are seeded. Try another seed with `make test RAPID_SEED=2`.
export RAPID_SEED ?= 1
# One way to compile, so that each target reuses what the others have built.
STATIC := CGO_ENABLED=0 GOFLAGS=-trimpath
STRIP := -ldflags='-s -w'
# The race detector needs a C compiler. Without one, the tests still run.
RACE := $(if $(filter 1,$(shell go env CGO_ENABLED)),-race)
FULL := GORACE=atexit_sleep_ms=50 go test $(RACE) -trimpath $(STRIP) -vet=off -tags full -timeout 30m
# These suites wait for real clocks, so each gets the machine to itself.
ALONE := ./tests/browser ./tests/cli ./tests/faults ./tests/limits
# $(call tested,TAGS) lists the packages that have tests.
tested = $(shell go list -tags '$(1)' -f '{{if or .TestGoFiles .XTestGoFiles}}{{.ImportPath}}{{end}}' ./...)

.PHONY: dev build test test-full lint images deploy-check cluster-check bench fuzz contract fixture generate xsltproc

dev: build xsltproc
	bin/vartai dev $(ARGS)

build:
	$(STATIC) go build $(STRIP) -o bin/vartai ./infra/cmd/vartai

xsltproc:
	@command -v xsltproc >/dev/null || infra/tools/install xsltproc

# `make lint` runs vet, and `make test-full` the race detector.
test: xsltproc
	@$(STATIC) go test $(STRIP) -vet=off -timeout 30m $(call tested,)

test-full:
	infra/tools/install test
	@$(FULL) $(filter-out $(shell go list -tags full $(ALONE)),$(call tested,full))
	$(FULL) -p 1 $(ALONE)
	@# With an empty corpus, since running a kept one counts towards FUZZTIME.
	corpus=$$(mktemp -d) && $(MAKE) fuzz FUZZTIME=500x FUZZFLAGS="-args -test.fuzzcachedir=$$corpus" && rm -r $$corpus

lint:
	infra/tools/install lint
	go mod tidy -diff
	$(STATIC) go build $(STRIP) ./...
	$(STATIC) go vet -tags full,deploy,cluster ./...
	$(STATIC) $(CACHE)/bin/golangci-lint run
	cd infra/tools/kube && $(CACHE)/bin/golangci-lint run

images: xsltproc
	$(STATIC) go run ./infra/cmd/images --registry '$(REGISTRY)' --tag '$(or $(TAG),latest)' --arch '$(or $(ARCH),amd64)' --sysroot '$(or $(SYSROOT),/)'

deploy-check:
	infra/tools/install deploy
	$(STATIC) go test -count=1 -tags deploy -timeout 30m ./tests/deploy

cluster-check: build
	infra/tools/install cluster
	$(MAKE) images REGISTRY= ARCH=$$(go env GOARCH)
	$(STATIC) go test -count=1 -v -tags cluster -timeout 60m -exec $(CURDIR)/tests/cluster/isolate ./tests/cluster

bench:
	infra/tools/install test
	$(STATIC) go test -count=1 -tags full -timeout 30m -run '^$$' -bench . -benchtime 1x ./tests/benchmarks

generate:
	$(STATIC) go run ./infra/generate

# A count, because with a duration the fuzzer now and then reports its own deadline as a failure.
FUZZTIME ?= 100000x
fuzz:
	@set -e; grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z0-9]*' events functions infra shared tests | sort | \
	while IFS=': ' read -r file _ target; do \
	  echo "$$target"; \
	  $(STATIC) go test -vet=off $(STRIP) -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 100x "./$${file%/*}" $(FUZZFLAGS); \
	done

contract:
	VARTAI_RECORD=contract $(STATIC) go test -count=1 -p 1 -run '^TestContract' ./tests/release ./infra/cmd/vartai

fixture: xsltproc
	VARTAI_RECORD=fixture $(STATIC) go test -count=1 -run '^TestThisVersion' ./tests/release
