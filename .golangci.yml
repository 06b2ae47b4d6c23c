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
    - lll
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
    lll:
      line-length: 140
    nolintlint:
      require-explanation: true
      require-specific: true
    depguard:
      # Imports run one way: infra -> functions -> a module -> platform. TestEachFunctionLinksOnlyItsModules holds what is linked.
      rules:
        shared:
          files:
            - "${base-path}/shared/**"
            - "${base-path}/events/**"
          deny:
            - {pkg: github.com/vartai-gateway/vartai/functions, desc: shared code does not know the functions}
            - {pkg: github.com/vartai-gateway/vartai/infra, desc: shared code does not know what surrounds it}
            - {pkg: github.com/vartai-gateway/vartai/tests, desc: shared code does not know what surrounds it}
        platform:
          files:
            - "${base-path}/shared/platform/**"
            - "!$test"
          deny:
            - {pkg: github.com/vartai-gateway/vartai/shared/signin, desc: the platform knows no module}
            - {pkg: github.com/vartai-gateway/vartai/shared/payment, desc: the platform knows no module}
            - {pkg: github.com/vartai-gateway/vartai/shared/evidence, desc: the platform knows no module}
            - {pkg: github.com/vartai-gateway/vartai/shared/staff, desc: the platform knows no module}
        sign-in:
          files:
            - "${base-path}/shared/signin/**"
            - "${base-path}/functions/ticket-issue/**"
            - "${base-path}/functions/provider-callback/**"
            - "${base-path}/functions/data-pickup/**"
            - "${base-path}/functions/sso-restore/**"
            - "${base-path}/functions/openid/**"
          deny:
            - {pkg: github.com/vartai-gateway/vartai/shared/payment, desc: sign-in stands only on the platform}
            - {pkg: github.com/vartai-gateway/vartai/shared/evidence, desc: sign-in stands only on the platform}
            - {pkg: github.com/vartai-gateway/vartai/shared/staff, desc: sign-in stands only on the platform}
        payment:
          files:
            - "${base-path}/shared/payment/**"
            - "${base-path}/functions/payment-*/**"
          deny:
            - {pkg: github.com/vartai-gateway/vartai/shared/evidence, desc: payments use no other module but sign-in}
            - {pkg: github.com/vartai-gateway/vartai/shared/staff, desc: payments use no other module but sign-in}
        evidence:
          files:
            - "${base-path}/shared/evidence/**"
            - "${base-path}/functions/evidence-*/**"
          deny:
            - {pkg: github.com/vartai-gateway/vartai/shared/payment, desc: evidence uses no other module but sign-in}
            - {pkg: github.com/vartai-gateway/vartai/shared/staff, desc: evidence uses no other module but sign-in}
        staff:
          files:
            - "${base-path}/shared/staff/**"
          deny:
            - {pkg: github.com/vartai-gateway/vartai/shared/payment, desc: only the admin function joins the modules}
            - {pkg: github.com/vartai-gateway/vartai/shared/evidence, desc: only the admin function joins the modules}
        gateway:
          files:
            - "${base-path}/functions/gateway/**"
          deny:
            - {pkg: github.com/vartai-gateway/vartai/shared/signin, desc: the gateway knows no module}
            - {pkg: github.com/vartai-gateway/vartai/shared/payment, desc: the gateway knows no module}
            - {pkg: github.com/vartai-gateway/vartai/shared/evidence, desc: the gateway knows no module}
            - {pkg: github.com/vartai-gateway/vartai/shared/staff, desc: the gateway knows no module}
        functions:
          files:
            - "${base-path}/functions/**"
          deny:
            - {pkg: github.com/vartai-gateway/vartai/infra, desc: no function links the sandbox or a stand-in}
        other-functions:
          files:
            - "${base-path}/functions/**"
            - "!${base-path}/functions/*/cmd/**"
            - "!${base-path}/functions/admin/**"
          deny:
            - {pkg: github.com/vartai-gateway/vartai/functions, desc: no function imports another}
        admin:
          files:
            - "${base-path}/functions/admin/**"
          list-mode: lax
          allow: [github.com/vartai-gateway/vartai/functions/admin]
          deny:
            - {pkg: github.com/vartai-gateway/vartai/functions, desc: no function imports another}
        rules:
          files:
            - "${base-path}/shared/signin/*.go"
            - "${base-path}/shared/payment/*.go"
            - "${base-path}/shared/evidence/*.go"
            - "${base-path}/shared/staff/*.go"
            - "${base-path}/shared/evidence/provide/**"
            - "${base-path}/shared/evidence/retrieve/**"
            - "${base-path}/shared/evidence/catalogue/*.go"
            - "${base-path}/shared/evidence/transform/**"
            - "${base-path}/shared/evidence/edm/**"
            - "${base-path}/shared/payment/statement/**"
            - "${base-path}/shared/platform/xml/**"
          deny:
            - {pkg: github.com/vartai-gateway/vartai/shared/platform/store/, desc: formats and rules use no store}
            - {pkg: github.com/vartai-gateway/vartai/shared/platform/host, desc: formats and rules use no host}
            - {pkg: github.com/vartai-gateway/vartai/shared/platform/config, desc: formats and rules are given their settings}
  exclusions:
    presets: [std-error-handling]
    rules:
      # Tests start programs, read files by computed names and trust their own servers.
      - {path: '_test\.go$|^tests/', linters: [gosec]}
      # A row of a test's table reads best on one line.
      - {path: '_test\.go$|^tests/', linters: [lll]}

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/vartai-gateway/vartai]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
