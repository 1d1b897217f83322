version: "2"
linters:
  default: standard
  enable: [copyloopvar, errorlint, gocritic, intrange, nilerr, revive, unconvert, unparam]
  settings:
    errcheck:
      exclude-functions:
        # Messages for people, and buffered writes whose error comes with Flush.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: context-as-argument
        - name: error-strings
        - name: redefines-builtin-id
        - name: unused-parameter
  exclusions:
    rules:
      # Deferred clean-up of what was only read.
      - linters: [errcheck]
        source: 'defer (\w+\.Close|os\.RemoveAll)\('
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
