/** This process's environment, without EXEd's own variables: they can hold passwords. */
export function childEnvironment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('EXED_')))
}
