// An export leaves out the types that AWX brings along. These are their injectors, as a custom type would write them.
import type { Fields, Injectors } from '../export/schema.js'

const FILE = '{{ tower.filename }}'

/** By variable, the input that it gets. */
const from = (inputs: Record<string, string>) =>
  Object.fromEntries(Object.entries(inputs).map(([variable, input]) => [variable, `{{ ${input} }}`]))

const json = (data: object) => JSON.stringify(data, null, 2)

function controller({ verify_ssl = false }: Fields): Injectors {
  const inputs = ['host', 'username', 'password', 'oauth_token']
  const pairs = ['TOWER', 'CONTROLLER'].flatMap((prefix) => [
    ...inputs.map((input) => [`${prefix}_${input.toUpperCase()}`, `{{ ${input} }}`]),
    [`${prefix}_VERIFY_SSL`, verify_ssl ? 'True' : 'False'],
  ])
  return { env: Object.fromEntries(pairs) as Fields }
}

/** By the name of the type. */
export const MANAGED = new Map<string, (inputs: Fields) => Injectors>(
  Object.entries({
    'Amazon Web Services': ({ security_token }: Fields) => ({
      env: from({
        AWS_ACCESS_KEY_ID: 'username',
        AWS_SECRET_ACCESS_KEY: 'password',
        ...(security_token
          ? { AWS_SECURITY_TOKEN: 'security_token', AWS_SESSION_TOKEN: 'security_token' }
          : {}),
      }),
    }),
    'Google Compute Engine': () => ({
      file: { template: '{{ the JSON key of the service account }}' },
      env: {
        ...from({ GCE_EMAIL: 'username', GCE_PROJECT: 'project', GCP_PROJECT: 'project' }),
        GCP_AUTH_KIND: 'serviceaccount',
        GCP_ENV_TYPE: 'tower',
        GCE_CREDENTIALS_FILE_PATH: FILE,
        GCP_SERVICE_ACCOUNT_FILE: FILE,
        GOOGLE_APPLICATION_CREDENTIALS: FILE,
      },
    }),
    'Microsoft Azure Resource Manager': ({ client, tenant, cloud_environment }: Fields) => ({
      env: from({
        AZURE_SUBSCRIPTION_ID: 'subscription',
        ...(client && tenant
          ? { AZURE_CLIENT_ID: 'client', AZURE_TENANT: 'tenant', AZURE_SECRET: 'secret' }
          : { AZURE_AD_USER: 'username', AZURE_PASSWORD: 'password' }),
        ...(cloud_environment ? { AZURE_CLOUD_ENVIRONMENT: 'cloud_environment' } : {}),
      }),
    }),
    'VMware vCenter': () => ({
      env: {
        ...from({ VMWARE_HOST: 'host', VMWARE_USER: 'username', VMWARE_PASSWORD: 'password' }),
        VMWARE_VALIDATE_CERTS: 'False',
      },
    }),
    OpenStack: ({
      host,
      username,
      password,
      project,
      project_domain_name,
      domain,
      region,
      verify_ssl = true,
    }: Fields) => {
      const auth = {
        auth_url: host,
        username,
        password,
        project_name: project,
        project_domain_name,
        domain_name: domain,
      }
      return {
        file: { template: json({ clouds: { devstack: { auth, verify: verify_ssl, region_name: region } } }) },
        env: { OS_CLIENT_CONFIG_FILE: FILE },
      }
    },
    'Red Hat Satellite 6': () => ({
      env: from({ FOREMAN_SERVER: 'host', FOREMAN_USER: 'username', FOREMAN_PASSWORD: 'password' }),
    }),
    'Red Hat Virtualization': () => ({
      file: {
        template:
          '[ovirt]\novirt_url={{ host }}\novirt_username={{ username }}\novirt_password={{ password }}\n{% if ca_file %}ovirt_ca_file={{ ca_file }}{% endif %}',
      },
      env: {
        ...from({ OVIRT_URL: 'host', OVIRT_USERNAME: 'username', OVIRT_PASSWORD: 'password' }),
        OVIRT_INI_PATH: FILE,
      },
    }),
    'Red Hat Ansible Automation Platform': controller,
    'Ansible Tower': controller,
    Insights: () => ({
      env: from({ INSIGHTS_USER: 'username', INSIGHTS_PASSWORD: 'password' }),
      extra_vars: from({ scm_username: 'username', scm_password: 'password' }),
    }),
    'OpenShift or Kubernetes API Bearer Token': ({ verify_ssl, ssl_ca_cert }: Fields) => {
      const env = from({ K8S_AUTH_HOST: 'host', K8S_AUTH_API_KEY: 'bearer_token' })
      return verify_ssl && ssl_ca_cert
        ? {
            file: from({ template: 'ssl_ca_cert' }),
            env: { ...env, K8S_AUTH_VERIFY_SSL: 'True', K8S_AUTH_SSL_CA_CERT: FILE },
          }
        : { env: { ...env, K8S_AUTH_VERIFY_SSL: 'False' } }
    },
    'Terraform backend configuration': ({ gce_credentials }: Fields) => ({
      file: from({
        'template.backend': 'configuration',
        ...(gce_credentials ? { 'template.gce': 'gce_credentials' } : {}),
      }),
      env: from({
        TF_BACKEND_CONFIG_FILE: 'tower.filename.backend',
        ...(gce_credentials ? { GOOGLE_BACKEND_CREDENTIALS: 'tower.filename.gce' } : {}),
      }),
    }),
    Network: ({ ssh_key_data, authorize }: Fields) => ({
      file: ssh_key_data ? { template: '{{ ssh_key_data }}\n\n' } : {},
      env: {
        ...from({ ANSIBLE_NET_USERNAME: 'username', ANSIBLE_NET_PASSWORD: 'password' }),
        ANSIBLE_NET_AUTHORIZE: authorize ? '1' : '0',
        ...(authorize ? from({ ANSIBLE_NET_AUTH_PASS: 'authorize_password' }) : {}),
        ...(ssh_key_data ? { ANSIBLE_NET_SSH_KEYFILE: FILE } : {}),
      },
    }),
  }),
)
