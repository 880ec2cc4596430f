packages:
  - packages/*
# Optional native speed-ups; nothing here needs a compiler.
ignoredBuiltDependencies:
  - msgpackr-extract
