# Targets that measure read the public problems from SADDLE_CORPUS.

GOLANGCI_LINT ?= golangci-lint
OUT ?= out
BENCH ?= .
INSTANCES ?= $(SADDLE_CORPUS)/paper
FUZZTIME ?= 3m
PLATFORMS := linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64

.PHONY: test generate lint fuzz bench profile rates tune compare paper neon dist

test:
	go test ./...

generate:
	go generate ./...

lint:
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "run gofmt on $$unformatted"; exit 1; }
	go build ./...
	go vet ./...
	GOARCH=arm64 go vet ./internal/machine/simd/...
	$(GOLANGCI_LINT) run
	go vet -tags mpi ./lp/mpi ./cmd/saddle
	$(GOLANGCI_LINT) run --build-tags mpi ./lp/mpi ./cmd/saddle
	cd bench/peers/bowman && go vet . && $(GOLANGCI_LINT) run
	ruff check .
	ruff format --check .
	mypy

fuzz:
	set -e; for package in $$(go list ./...); do \
		for target in $$(go test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			go test -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) $$package; \
		done; \
	done

bench:
	go test -run '^$$' -bench '$(BENCH)' -benchtime 100ms -timeout 0 ./bench

# Profiles a solve of MODEL, and lists the hottest kernel line by line.
MODEL ?= $(if $(SADDLE_CORPUS),$(SADDLE_CORPUS)/kennington/pds-20.mps.bz2,testdata/bakery.lp)
profile: | $(OUT)
	CGO_ENABLED=0 go build -o $(OUT)/saddle ./cmd/saddle
	$(OUT)/saddle solve $(MODEL) --tol 0 --time-limit 5 --threads 1 --quiet --cpuprofile $(OUT)/cpu.prof || test $$? = 4
	go tool pprof -top -nodecount 15 $(OUT)/saddle $(OUT)/cpu.prof | tee $(OUT)/top.txt
	go tool pprof -list "$$(awk '/machine\/simd\.[a-z]/ { print $$6; exit }' $(OUT)/top.txt)" $(OUT)/saddle $(OUT)/cpu.prof

rates:
	go run ./bench/rates $(FLAGS)

tune:
	go run ./lp/internal/policy/tune $(FLAGS)

compare: | $(OUT)
	go run ./bench/compare -chart $(OUT)/solved.png $(FLAGS)

paper: | $(OUT)
	go run ./bench/paper -instances $(INSTANCES) -figures $(OUT)

neon:
	go run ./bench/neon $(FLAGS)

dist:
	rm -rf dist
	set -e; commit=$$(git describe --always --dirty --abbrev=40 --exclude '*'); \
	for platform in $(PLATFORMS); do \
		os=$${platform%/*}; arch=$${platform#*/}; name=saddle-$$os-$$arch; \
		mkdir -p dist/$$name; \
		CGO_ENABLED=0 GOOS=$$os GOARCH=$$arch go build -trimpath -ldflags "-X main.commit=$$commit" -o dist/$$name/ ./cmd/saddle; \
		cp -R LICENSE README.md docs testdata/bakery.lp dist/$$name; \
		tar -C dist -czf dist/$$name.tar.gz $$name; \
		rm -r dist/$$name; \
		GOOS=$$os GOARCH=$$arch python3 -m pip wheel --quiet --no-deps --wheel-dir dist .; \
	done
	cd dist && { sha256sum saddle* 2>/dev/null || shasum -a 256 saddle*; } > SHA256SUMS

$(OUT):
	mkdir -p $@
