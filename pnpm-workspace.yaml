packages:
  - packages/*
  - tooling/*
  - examples

verifyDepsBeforeRun: install

peerDependencyRules:
  allowedVersions:
    # tsdown writes declarations with oxc and never loads the compiler.
    typescript: "7"

# Its binary comes in an optional dependency, so its install script has nothing to do.
ignoredBuiltDependencies:
  - esbuild
