packages:
  - packages/*
# Optional native speed-ups; nothing here needs a compiler.
ignoredBuiltDependencies:
  - esbuild
  - msgpackr-extract
# Later versions of these need Node 22. They are also direct dependencies, which makes npm choose the same.
overrides:
  '@fastify/static': 10.1.3
  light-my-request: ~6.6.0
  strip-json-comments@5: ~5.0.3
