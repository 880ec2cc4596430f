import { mustRun } from '../../packages/testkit/dist/index.js'

/** Each planted secret has this in it. */
export const MARK = 'LENTSECRET'

/** Writes a secret of each kind, and gives the section that names them. Only its key opens the fleet's hosts. */
export async function plantCredential(fleet) {
  const write = (name, text) => fleet.write(`lent/${name}`, text, 0o600)
  const sshkey = write('key', fleet.read(fleet.sshd.key))
  await mustRun(['ssh-keygen', '-q', '-p', '-P', '', '-N', `${MARK}-phrase`, '-f', sshkey])
  return {
    sshkey,
    sshkey_passphrase_file: write('phrase', `${MARK}-phrase\n`),
    environment_file: write('env', `CLOUD_TOKEN=${MARK}-env\n`),
    vars_file: write('vars.yml', `db: {password: "${MARK}-{{ var }}"}\n`),
    'file.KUBECONFIG': write('kube', `user:\n  token: ${MARK}-in-a-file\n`),
  }
}

const SEEN = [
  "lookup('env', 'CLOUD_TOKEN')",
  "db.password | default('')",
  "lookup('file', lookup('env', 'KUBECONFIG')).split()[-1] if KUBECONFIG is defined else ''",
]

/** Shows what it has of them: as they are, and in lower case, since masking would hide a leak. */
export const SHOWING = JSON.stringify([
  {
    hosts: 'localhost',
    gather_facts: false,
    tasks: [
      { debug: { msg: [...SEEN, ...SEEN.map((one) => `(${one}) | lower`)].map((one) => `{{ ${one} }}`) } },
    ],
  },
])

export const shownBy = (job) => job.return_data.localhost?.at(-1).result?.msg ?? job.error
export const ALL_SHOWN = [
  ...Array(3).fill('********'),
  ...['env', '{{ var }}', 'in-a-file'].map((end) => `${MARK.toLowerCase()}-${end}`),
]
export const NONE_SHOWN = Array(6).fill('')
