# Tools that .ci/run installed are found after those on PATH.
export PATH := env("PATH") + ":" + env("LINGER_TOOLS", justfile_directory() / ".tools") / "bin"

# List the recipes.
default:
    @just --list

# Build ./linger.
build:
    CGO_ENABLED=0 go build -trimpath -o linger .

# Run the tests.
test *args:
    go test {{ args }} ./...

# Run the runner's tests, and those of a trial on several cores, under the race detector; it needs gcc.
race:
    CGO_ENABLED=1 go test -race ./runner/... ./models/internal/team
    CGO_ENABLED=1 go test -race ./models/internal/engine -run Cores

# Check the format and lint the Go and Python source.
lint:
    .ci/lint

# Run every built-in experiment into results/; try `just figures --quick`.
figures *args:
    go run . run --all {{ args }}

# Break each experiment of the papers in two or more ways, and require that a check fails.
mutations *args:
    go test ./experiments -timeout 60m -all {{ args }}

# Compute again the numbers that the experiments quote; it needs NumPy, SciPy and Brian2. Try `just references lim2013`.
references prefix="":
    #!/usr/bin/env bash
    set -uo pipefail
    status=0
    for script in experiments/references/{{ prefix }}*.py; do
        [[ $script == */_* ]] && continue
        echo "== $script"
        "${BRIAN2_PYTHON:-python3}" "$script" || status=1
    done
    exit $status

# Time linger beside its peers.
bench *args:
    go run ./runner/bench {{ args }}

# Build an archive and a wheel for each platform in dist/; it needs Python's hatchling.
dist platforms="linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64":
    #!/usr/bin/env bash
    set -euo pipefail
    mkdir -p dist
    stage=$(mktemp -d)
    trap 'rm -rf "$stage"' EXIT
    for platform in {{ platforms }}; do
        name=linger-${platform/\//-}
        mkdir "$stage/$name"
        CGO_ENABLED=0 GOOS=${platform%/*} GOARCH=${platform#*/} go build -trimpath -ldflags='-s -w' -o "$stage/$name/" .
        for extra in README.md LICENSE docs; do
            if [ -e "$extra" ]; then cp -R "$extra" "$stage/$name/"; fi
        done
        tar -C "$stage" -czf "dist/$name.tar.gz" "$name"
        echo "dist/$name.tar.gz"
        (cd runner/python && GOOS=${platform%/*} GOARCH=${platform#*/} hatchling build -t wheel -d ../../dist)
    done
