CACHE := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/vartai
# Property tests are seeded. Try another seed with `make test RAPID_SEED=2`.
export RAPID_SEED ?= 1
# The race detector needs a C compiler. Without one, the tests still run.
RACE := $(if $(filter 1,$(shell go env CGO_ENABLED)),-race)

.PHONY: dev build test test-full lint bench fuzz generate

dev: build
	bin/vartai dev $(ARGS)

build:
	CGO_ENABLED=0 go build -trimpath -ldflags='-s -w' -o bin/vartai ./infra/cmd/vartai

test:
	go test $(RACE) ./...

test-full:
	infra/tools/install test
	go test $(RACE) -tags full -timeout 30m -p 1 ./tests/...

lint:
	infra/tools/install lint
	go mod tidy -diff
	go build ./...
	go vet -tags full ./...
	$(CACHE)/bin/golangci-lint run

bench:
	infra/tools/install test
	go test -tags full -timeout 30m -run '^$$' -bench . -benchtime 1x ./tests/benchmarks

generate:
	go run ./infra/generate

FUZZTIME ?= 20s
fuzz:
	@set -e; for package in $$(go list ./shared/...); do \
	  for target in $$(go test -list '^Fuzz' $$package | grep '^Fuzz'); do \
	    go test -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) $$package; \
	  done; \
	done
