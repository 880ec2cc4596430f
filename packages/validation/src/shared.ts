/**
 * A compiler that many use. `withinTime` can break a compilation off, as when the process was frozen, and no
 * `finally` runs then. One that was left so would fail on that schema for ever, and is replaced.
 */
export function sharedCompiler<Compiler>(make: () => Compiler) {
  let idle: Compiler | undefined
  return <T>(work: (compiler: Compiler) => T): T => {
    const compiler = idle ?? make()
    idle = undefined
    try {
      return work(compiler)
    } finally {
      idle = compiler
    }
  }
}
