export type { Project } from './project.js'
export { Projects } from './projects.js'
export type { Held, Lent, Workspace } from './workspaces.js'
export { credentialFiles, ownFiles, secretsOf } from './sandbox-policy.js'
