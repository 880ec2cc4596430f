// The parts of GitHub's and GitLab's APIs that EXEd uses, as their documents describe them.
import { createHmac } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { HOOK_SECRET } from '../../../test/support/pull-requests.js'

const KINDS = {
  github: {
    home: '/api/v3/repos/ops/site',
    states: ['error', 'failure', 'pending', 'success'],
    comments: /^\/issues\/(\d+)\/comments$/,
    comment: ['PATCH', /^\/issues\/comments\/(\d+)$/],
    nameField: 'context',
  },
  gitlab: {
    home: '/api/v4/projects/ops%2Fsite',
    states: ['pending', 'running', 'success', 'failed', 'canceled'],
    comments: /^\/merge_requests\/(\d+)\/notes$/,
    comment: ['PUT', /^\/merge_requests\/\d+\/notes\/(\d+)$/],
    nameField: 'name',
  },
}

export class MockForge {
  statuses = []
  comments = []
  /** Each takes one request in turn, and returns whether it has dealt with it. */
  faults = []
  requests = []

  static async start(t, kind, token) {
    const forge = Object.assign(new MockForge(), { kind, token, api: KINDS[kind] })
    const server = createServer((request, response) => void forge.serve(request, response))
    await once(server.listen(0, '127.0.0.1'), 'listening')
    t.teardown(() => server.close().closeAllConnections())
    forge.url = `http://127.0.0.1:${server.address().port}`
    return forge
  }

  statusOf = (commit) => this.statuses.findLast((status) => status.commit === commit)
  commentsOn = (number) => this.comments.filter((comment) => comment.number === number)

  /** Sends the hook's delivery, as the forge would. */
  deliver(exed, { number, commit, branch, action = 'open', isFork = false, at = new Date().toISOString() }) {
    const body = JSON.stringify(
      this.kind === 'github'
        ? {
            action: { open: 'opened', update: 'synchronize', close: 'closed' }[action] ?? action,
            number,
            repository: { full_name: 'ops/site' },
            pull_request: {
              number,
              updated_at: at,
              head: { sha: commit, ref: branch, repo: { full_name: isFork ? 'guest/site' : 'ops/site' } },
            },
          }
        : {
            object_kind: 'merge_request',
            project: { id: 1, path_with_namespace: 'ops/site' },
            object_attributes: {
              iid: number,
              action,
              oldrev: action === 'update' ? '1'.repeat(40) : undefined,
              updated_at: at,
              source_branch: branch,
              source_project_id: isFork ? 2 : 1,
              target_project_id: 1,
              last_commit: { id: commit },
            },
          },
    )
    const proof =
      this.kind === 'github'
        ? { 'x-hub-signature-256': `sha256=${createHmac('sha256', HOOK_SECRET).update(body).digest('hex')}` }
        : { 'x-gitlab-token': HOOK_SECRET }
    return exed.as(undefined).post(`/hooks/${this.kind}`, body, proof)
  }

  async serve(request, response) {
    const body = JSON.parse((await text(request)) || '{}')
    this.requests.push(performance.now())
    const answer = () => this.answer(request, body)
    if (this.faults[0]?.(request, response, answer)) return void this.faults.shift()
    const [status, reply] = answer()
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(reply))
  }

  answer({ method, url, headers }, body) {
    const { home, states, comments, comment, nameField } = this.api
    if (headers.authorization !== `Bearer ${this.token}` || !headers['user-agent']) return [401, {}]
    const path = url.startsWith(home) ? url.slice(home.length).split('?')[0] : ''
    const commit = /^\/statuses\/(\w{40})$/.exec(path)?.[1]
    if (commit && method === 'POST') {
      if (!states.includes(body.state) || body.description.length > 140) return [422, {}]
      if (this.kind === 'gitlab' && body.state === 'pending' && this.statusOf(commit)?.state === 'pending')
        return [400, { message: 'Cannot transition status via :enqueue from :pending' }]
      this.statuses.push({ ...body, commit, name: body[nameField] })
      return [201, {}]
    }
    if (body.body?.length > 65_536) return [422, {}]
    const number = Number(comments.exec(path)?.[1])
    if (number && method === 'GET') return [200, this.commentsOn(number)]
    if (number && method === 'POST')
      return [
        201,
        this.comments[this.comments.push({ id: this.requests.length, number, body: body.body }) - 1],
      ]
    const edited =
      method === comment[0] && this.comments.find(({ id }) => id === Number(comment[1].exec(path)?.[1]))
    return edited ? [200, Object.assign(edited, body)] : [404, { message: 'Not Found' }]
  }
}
