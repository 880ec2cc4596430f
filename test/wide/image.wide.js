// Builds the image on a base from Debian's archive, so that no registry of images is needed.
import t from 'tap'
import { AS_ROOT, mustRun, Sandbox } from '../../packages/testkit/dist/index.js'
import { root } from '../../scripts/setup/shell.js'

const BUILD = `
storage=$1/storage
buildah() { command buildah --root "$storage" --runroot "$storage-run" "$@"; }
# The base trusts what this machine trusts, as it has to behind a company's proxy.
trusted=/usr/local/share/ca-certificates
base=$(buildah from scratch)
# As in Debian's slim image, dpkg unpacks no manuals and does not wait for the disk.
mmdebstrap --quiet --variant=minbase --include=ca-certificates --dpkgopt=force-unsafe-io \\
  --dpkgopt='path-exclude=/usr/share/doc/*' --dpkgopt='path-exclude=/usr/share/man/*' \\
  --dpkgopt='path-exclude=/usr/share/locale/*' --aptopt='Acquire::Languages "none"' \\
  --customize-hook="sync-in $trusted $trusted" --customize-hook='chroot "$1" update-ca-certificates' \\
  trixie "$(buildah mount "$base")"
buildah commit --quiet --rm "$base" base
buildah bud --isolation chroot --format docker --build-arg BASE=localhost/base --tag exed "$2"`

const box = new Sandbox()
t.teardown(async () => {
  await mustRun([...AS_ROOT, 'find', box.dir, '-xdev', '-mindepth', '1', '-delete'])
  await box.close()
})

// Its own mounts, so that none is left if it is killed.
const privately = [...AS_ROOT, 'env', `PATH=${process.env.PATH}:/usr/sbin`, 'unshare', '--mount']
await t.test('the image builds', async (t) => {
  t.match(await mustRun([...privately, 'sh', '-ec', BUILD, 'build', box.dir, root]), 'COMMIT exed')
})

// And its own network, with loopback alone, so that the image's addresses and ports are tried as they are.
const [program, ...args] = [...privately, '--net', process.execPath, `${root}test/image/runs.js`]
await t.spawn(program, [...args, box.path('storage')], { timeout: 900_000 }, 'it runs')
