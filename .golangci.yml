version: "2"

run:
  build-tags: [full, deploy, cluster]

linters:
  default: standard
  enable:
    - bodyclose
    - containedctx
    - depguard
    - errorlint
    - exhaustive
    - gocritic
    - gosec
    - misspell
    - nilerr
    - noctx
    - nolintlint
    - revive
    - rowserrcheck
    - sqlclosecheck
    - unconvert
    - usetesting
  settings:
    exhaustive:
      default-signifies-exhaustive: true
    nolintlint:
      require-explanation: true
      require-specific: true
    depguard:
      # Imports run one way: infra -> functions -> shared and events.
      rules:
        shared:
          files: ["${base-path}/shared/**", "${base-path}/events/**"]
          deny:
            - {pkg: github.com/vartai-gateway/vartai/functions, desc: shared code does not know the functions}
            - {pkg: github.com/vartai-gateway/vartai/infra, desc: shared code does not know what surrounds it}
            - {pkg: github.com/vartai-gateway/vartai/tests, desc: shared code does not know what surrounds it}
        functions:
          files: ["${base-path}/functions/**", "!${base-path}/functions/*/cmd/**"]
          deny:
            - {pkg: github.com/vartai-gateway/vartai/functions, desc: no function imports another}
            - {pkg: github.com/vartai-gateway/vartai/infra, desc: no function links the sandbox or a stand-in}
        pure:
          files: ["${base-path}/shared/wire/**", "${base-path}/shared/signin/**", "${base-path}/shared/payment/**",
            "${base-path}/shared/evidence/**", "${base-path}/shared/evidence/catalogue/**", "${base-path}/shared/evidence/transform/**"]
          deny:
            - {pkg: github.com/vartai-gateway/vartai/shared/store, desc: formats and rules use no store}
            - {pkg: github.com/vartai-gateway/vartai/shared/platform/host, desc: formats and rules use no host}
            - {pkg: github.com/vartai-gateway/vartai/shared/platform/config, desc: formats and rules are given their settings}
  exclusions:
    presets: [std-error-handling]
    rules:
      # Tests start programs, read files by computed names and trust their own servers.
      - {path: '_test\.go$|^tests/', linters: [gosec]}

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/vartai-gateway/vartai]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
