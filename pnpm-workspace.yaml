packages:
  - packages/*
  - tooling/*
  - examples

verifyDepsBeforeRun: install

peerDependencyRules:
  allowedVersions:
    # tsdown writes declarations with oxc and never loads the compiler.
    typescript: "7"
