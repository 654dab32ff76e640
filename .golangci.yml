version: "2"
linters:
  default: standard
  enable: [errorlint, gocritic, gocognit, misspell, nilerr, revive, unconvert, unparam, usestdlibvars, wastedassign]
  settings:
    gocognit:
      min-complexity: 35
    misspell:
      locale: US
      ignore-rules: [cancelled] # a job state in Slurm
  exclusions:
    presets: [comments]
formatters:
  enable: [gofmt, goimports]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
