import { mustRun } from '../../packages/testkit/dist/index.js'

/** Returns the paths of a certificate and its key. `names` are as openssl's subjectAltName has them. */
export async function selfSigned(box, name, names = 'IP:127.0.0.1') {
  const [cert, key] = [box.path(`${name}-cert.pem`), box.path(`${name}-key.pem`)]
  const kind = '-x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1'.split(' ')
  const subject = ['-subj', `/CN=${name}`, '-addext', `subjectAltName=${names}`]
  await mustRun(['openssl', 'req', ...kind, ...subject, '-keyout', key, '-out', cert])
  return { cert, key }
}
