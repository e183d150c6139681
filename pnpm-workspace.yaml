packages:
  - packages/*
  - apps/*
  - examples/solve-server
ignoredBuiltDependencies:
  - esbuild
