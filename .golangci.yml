version: "2"
run:
  tests: true
  timeout: 10m
linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - gocritic
    - misspell
    - nolintlint
    - unconvert
  settings:
    errcheck:
      exclude-functions:
        # Messages to a terminal, where a failure has nowhere to be reported.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        # It collects the error, and returns it only for notes and hints.
        - (*linger/internal/diag.List).Addf
    unconvert:
      # float64(x*y) is how Go is told not to fuse a multiply with an add.
      fast-math: false
  exclusions:
    rules:
      - path: _test\.go
        linters: [errcheck]
        text: "\\.Close` is not checked"
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
