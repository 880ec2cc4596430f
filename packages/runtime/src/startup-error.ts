/** A reason not to start that the operator can mend. It is shown without a stack trace. */
export class StartupError extends Error {
  override readonly name = 'StartupError'
}
