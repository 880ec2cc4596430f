packages:
  - packages/*
# Optional native speed-ups; nothing here needs a compiler.
ignoredBuiltDependencies:
  - esbuild
  - msgpackr-extract
