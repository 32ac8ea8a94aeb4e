version: "2"
linters:
  default: standard
  enable: [bodyclose, copyloopvar, depguard, errorlint, gocritic, intrange, misspell, nolintlint, revive, unconvert]
  settings:
    misspell:
      locale: UK
      mode: restricted
    staticcheck:
      # The message tables read like the specification's only without a prefix on every word.
      dot-import-whitelist: [mcxbench/internal/template]
    revive:
      rules:
        - name: exported
          arguments: [disable-stuttering-check]
        - name: package-comments
        - name: context-as-argument
        - name: error-return
        - name: unreachable-code
        - name: redefines-builtin-id
    # Imports run one way: cmd, scenarios, bench, remote and doctor, runner, station, engine,
    # devices and SS, the record, codecs.
    depguard:
      rules:
        codecs:
          files: ["**/internal/wire/**", "**/internal/security/**", "!$test"]
          list-mode: lax
          allow: [mcxbench/internal/wire, mcxbench/internal/security]
          deny: [{pkg: mcxbench/, desc: codecs import only codecs}]
        tables:
          files: ["**/internal/template/**", "**/internal/defaults/**", "!$test"]
          list-mode: lax
          allow: [mcxbench/internal/wire, mcxbench/internal/security, mcxbench/internal/template]
          deny: [{pkg: mcxbench/, desc: "a table is data, and has no clock, socket or device"}]
        procedures:
          files: ["**/internal/procedure/**", "!$test"]
          deny: [{pkg: mcxbench/internal/virtual, desc: a procedure cannot tell a virtual handset from a real one}]
        below-bench:
          files: ["**/internal/**", "**/atcmd/**", "**/instruments/**", "**/cells/**", "**/gnsssim/**"]
          deny:
            - {pkg: mcxbench/bench, desc: imports run one way}
            - {pkg: mcxbench/scenarios, desc: imports run one way}
        bench:
          files: ["**/bench/*.go"]
          deny: [{pkg: mcxbench/scenarios, desc: imports run one way}]
        below-entries:
          files:
            - "**/internal/**"
            - "**/atcmd/**"
            - "**/instruments/**"
            - "**/cells/**"
            - "**/gnsssim/**"
            - "**/cmd/**"
          deny:
            - {pkg: mcxbench/internal/remote, desc: it is reached through bench}
            - {pkg: mcxbench/internal/doctor, desc: it is reached through bench}
            - {pkg: mcxbench/internal/serve, desc: it is reached through bench}
            - {pkg: mcxbench/internal/provision, desc: it is reached through bench}
        below-runner:
          files:
            - "**/internal/**"
            - "**/atcmd/**"
            - "**/instruments/**"
            - "**/cells/**"
            - "**/gnsssim/**"
            - "!**/internal/remote/**"
            - "!**/internal/rowtest/**"
            - "!**/internal/doctor/**"
          deny: [{pkg: mcxbench/internal/runner, desc: imports run one way}]
        below-station:
          files:
            - "**/internal/**"
            - "**/atcmd/**"
            - "**/instruments/**"
            - "**/cells/**"
            - "**/gnsssim/**"
            - "!**/internal/remote/**"
            - "!**/internal/doctor/**"
            - "!**/internal/serve/**"
            - "!**/internal/runner/**"
          deny: [{pkg: mcxbench/internal/station, desc: imports run one way}]
        ss:
          files: ["**/internal/ss/**", "**/internal/csc/**", "**/internal/sipstack/**", "**/internal/media/**", "!$test"]
          deny:
            - {pkg: mcxbench/internal/engine, desc: the SS gives no verdict}
            - {pkg: mcxbench/internal/virtual, desc: the SS cannot tell a virtual handset from a real one}
        engine:
          files: ["**/internal/engine/**", "!$test"]
          deny: [{pkg: mcxbench/internal/virtual, desc: the engine cannot tell a virtual device from a real one}]
        drivers:
          files: ["**/atcmd/**", "**/instruments/**", "**/cells/**", "**/gnsssim/**", "**/internal/driver/**", "**/internal/mmi/**", "!$test"]
          deny:
            - {pkg: mcxbench/internal/engine, desc: imports run one way}
            - {pkg: mcxbench/internal/ss, desc: a driver knows only its device}
            - {pkg: mcxbench/internal/virtual, desc: the drivers share no code with the virtual devices}
        record:
          files: ["**/internal/record/**", "**/internal/schedule/**", "**/internal/queue/**", "**/internal/live/**", "!$test"]
          deny:
            - {pkg: mcxbench/internal/engine, desc: outputs derive from events alone}
            - {pkg: mcxbench/internal/ss, desc: outputs derive from events alone}
            - {pkg: mcxbench/internal/virtual, desc: outputs derive from events alone}
        product:
          files: ["!$test", "!**/internal/testenv/**"]
          deny: [{pkg: mcxbench/internal/testenv, desc: it is for tests}]
        virtual:
          files: ["**/internal/virtual/**", "!$test"]
          deny:
            - {pkg: mcxbench/internal/ss, desc: the virtual devices share only codecs with what they test}
            - {pkg: mcxbench/internal/template, desc: the virtual devices know no table}
            - {pkg: mcxbench/internal/defaults, desc: the virtual devices know no table}
            - {pkg: mcxbench/internal/csc, desc: the virtual devices share only codecs with what they test}
            - {pkg: mcxbench/internal/engine, desc: the virtual devices know no case}
            - {pkg: mcxbench/internal/driver, desc: the virtual devices share no code with the drivers}
            - {pkg: mcxbench/instruments, desc: the virtual devices share no code with the drivers}
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
