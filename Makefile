CACHE := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/vartai
# Property tests are seeded. Try another seed with `make test RAPID_SEED=2`.
export RAPID_SEED ?= 1
# The race detector needs a C compiler. Without one, the tests still run.
RACE := $(if $(filter 1,$(shell go env CGO_ENABLED)),-race)
# These start whole platforms, and SQLite is many times slower under the race detector. So `test` runs
# them without it, and `test-full` with it.
BLACK_BOX := ./tests/... ./infra/cmd/... ./infra/doctor ./infra/sandbox

.PHONY: dev build test test-full lint images deploy-check cluster-check bench fuzz contract fixture generate xsltproc

dev: build xsltproc
	bin/vartai dev $(ARGS)

build:
	CGO_ENABLED=0 go build -trimpath -ldflags='-s -w' -o bin/vartai ./infra/cmd/vartai

xsltproc:
	@command -v xsltproc >/dev/null || infra/tools/install xsltproc

test: xsltproc
	GORACE=atexit_sleep_ms=50 go test $(RACE) -timeout 30m $(filter-out $(shell go list $(BLACK_BOX)),$(shell go list ./...))
	go test -timeout 30m $(BLACK_BOX)

test-full:
	infra/tools/install test
	go test $(RACE) -tags full -timeout 30m -p 1 ./...
	@# With an empty corpus, since running a kept one counts towards FUZZTIME.
	corpus=$$(mktemp -d) && $(MAKE) fuzz FUZZTIME=500x FUZZFLAGS="-args -test.fuzzcachedir=$$corpus" && rm -r $$corpus

lint:
	infra/tools/install lint
	go mod tidy -diff
	go build -ldflags='-s -w' ./...
	go vet -tags full,deploy,cluster ./...
	$(CACHE)/bin/golangci-lint run
	cd infra/tools/kube && $(CACHE)/bin/golangci-lint run

images: xsltproc
	go run ./infra/cmd/images --registry '$(REGISTRY)' --tag '$(or $(TAG),latest)' --arch '$(or $(ARCH),amd64)' --sysroot '$(or $(SYSROOT),/)'

deploy-check:
	infra/tools/install deploy
	go test -count=1 -tags deploy -timeout 30m ./tests/deploy

cluster-check: build
	infra/tools/install cluster
	$(MAKE) images REGISTRY= ARCH=$$(go env GOARCH)
	go test -count=1 -v -tags cluster -timeout 60m -exec $(CURDIR)/tests/cluster/isolate ./tests/cluster

bench:
	infra/tools/install test
	go test -count=1 -tags full -timeout 30m -run '^$$' -bench . -benchtime 1x ./tests/benchmarks

generate:
	go run ./infra/generate

# A count, because with a duration the fuzzer now and then reports its own deadline as a failure.
FUZZTIME ?= 100000x
fuzz:
	@set -e; grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z0-9]*' events functions infra shared tests | sort | \
	while IFS=': ' read -r file _ target; do \
	  echo "$$target"; \
	  go test -vet=off -ldflags='-s -w' -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 100x "./$${file%/*}" $(FUZZFLAGS); \
	done

contract:
	VARTAI_RECORD=contract go test -count=1 -p 1 -run '^TestContract' ./tests/release ./infra/cmd/vartai

fixture: xsltproc
	VARTAI_RECORD=fixture go test -count=1 -run '^TestThisVersion' ./tests/release
