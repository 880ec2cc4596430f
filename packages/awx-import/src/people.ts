// Users, teams and the other parts of AWX that have no file of their own here.
import { type Estate, labelOf } from './estate.js'
import { ExportSchema } from './export/schema.js'
import type { Projects } from './projects.js'
import { md } from './report.js'

export function addPeople(estate: Estate, projects: Projects): void {
  for (const team of estate.all('teams')) {
    const name = estate.nameOf('grant', team)
    const keys = {
      provider: '',
      'claim.groups': '',
      role: '',
      projects: projects.namesIn(team.natural_key.organization?.name),
      allow: 'runbook:NAME',
    }
    const comments = [
      `The team ${labelOf(team.natural_key)}. Name its provider, its group there, and the runbooks that it may run.`,
      'Its role is operator to launch them, approver to decide on approvals and launch nothing, or viewer.',
    ]
    estate.sections.push({ name: `grant.${name}`, comments, keys, isOff: true })
    estate.entry(team).isAt(`[grant.${name}]`)
    estate
      .entry(team)
      .differs(
        'Its members and roles are not in the export. Its grant is commented out, and gives nothing until you fill it in.',
      )
  }
  for (const user of estate.awx.users ?? []) {
    const role = user.is_superuser
      ? ' As a superuser, they had what the role `admin` has.'
      : user.is_system_auditor
        ? ' As an auditor, they had what the role `viewer` has.'
        : ''
    estate.report
      .entry('user', user, user.username)
      .notes.add(
        `A person signs in through \`[ldap.NAME]\` or \`[oidc.NAME]\`, and a program gets a token.${role}`,
      )
  }
}

export function addTheRest(estate: Estate): void {
  for (const organization of estate.all('organizations')) {
    const { notes } = estate.entry(organization)
    notes.add(
      'EXEd has none: a token or a grant lists its projects. Runbooks keep its name for callers of `/api/v2/`, and have its notifications.',
    )
    if (organization.max_hosts) notes.add(`Its limit of ${organization.max_hosts} hosts is left.`)
  }
  for (const environment of estate.all('execution_environments'))
    estate
      .entry(environment)
      .notes.add(
        md`Jobs run in the Ansible of EXEd's machine. Give that, or a project's \`ansible_path\`, what ${environment.image ?? 'its image'} has.`,
      )
  for (const application of estate.all('applications'))
    estate.entry(application).notes.add('Give its program a token.')
  for (const kind of Object.keys(estate.awx).filter((one) => !Object.hasOwn(ExportSchema.properties, one)))
    estate.report
      .entry('other', {}, kind)
      .notes.add('The import does not know this part. Look through it by hand.')
}
