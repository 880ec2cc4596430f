export type { Project } from './project.js'
export { Projects } from './projects.js'
export type { Held, Workspace } from './workspaces.js'
export { ownFiles, secretsOf } from './sandbox-policy.js'
