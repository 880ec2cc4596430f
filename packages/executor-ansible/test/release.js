import { mustRun } from '@exed/testkit'

/** The minor version of the ansible-core on the PATH, such as 14. */
export const MINOR = Number(/core 2\.(\d+)/.exec(await mustRun(['ansible', '--version']))[1])
