import { ApiError, Client } from '@exed/client'
import type { Principal } from '@exed/core'
import { type ComponentType, render } from 'preact'
import { useEffect, useMemo, useState } from 'preact/hooks'
import { JobPage } from './job/page.js'
import { Empty } from './parts/basics.js'
import { FreezesInForce } from './parts/freezes.js'
import { ProjectSwitcher, ProjectTrouble } from './parts/project.js'
import { arrive } from './provider.js'
import { link, type Route, useRoute } from './route.js'
import { RunPage } from './run/page.js'
import { type Login, logIn, SessionContext, useSession } from './session.js'
import { aboutServer, API_URL, findToken, forgetToken, onSignOutElsewhere } from './token.js'
import { Access } from './views/access.js'
import { Audit } from './views/audit.js'
import { HostPage } from './views/host.js'
import { Hosts } from './views/hosts.js'
import { Jobs } from './views/jobs.js'
import { Runbooks } from './views/runbooks.js'
import { ScheduleForm } from './views/schedule-form.js'
import { Schedules } from './views/schedules.js'
import { SignIn } from './views/sign-in.js'
import { Terminal } from './views/terminal.js'
import { Workers } from './views/workers.js'

const ROLES: Principal['role'][] = ['viewer', 'approver', 'operator', 'admin']

const VIEWS: { name: string; title: string; needs: Principal['role']; View: ComponentType<Route> }[] = [
  {
    name: 'jobs',
    title: 'Jobs',
    needs: 'viewer',
    View: (route) => (route.id ? <JobPage key={route.id} {...route} /> : <Jobs {...route} />),
  },
  { name: 'run', title: 'Run', needs: 'operator', View: RunPage },
  { name: 'runbooks', title: 'Runbooks', needs: 'viewer', View: Runbooks },
  {
    name: 'hosts',
    title: 'Hosts',
    needs: 'viewer',
    View: (route) => {
      const id = route.id ?? route.query.host
      return id ? <HostPage key={id} {...route} id={id} /> : <Hosts {...route} />
    },
  },
  {
    name: 'schedules',
    title: 'Schedules',
    needs: 'admin',
    View: (route) => (route.id ? <ScheduleForm {...route} /> : <Schedules />),
  },
  { name: 'workers', title: 'Workers', needs: 'viewer', View: Workers },
  { name: 'audit', title: 'Audit', needs: 'admin', View: Audit },
  { name: 'access', title: 'Access', needs: 'admin', View: Access },
]

function Shell({ route }: { route: Route }) {
  const { principal, token, project, signOut } = useSession()
  const { hosts, allow, projects, credentials, needs_approval } = principal
  const managesAccess = token && (hosts ?? allow ?? projects ?? credentials) === undefined && !needs_approval
  const views = VIEWS.filter(
    ({ name, needs }) =>
      ROLES.indexOf(principal.role) >= ROLES.indexOf(needs) && (name !== 'access' || managesAccess),
  )
  const View = route.view === 'terminal' ? Terminal : views.find(({ name }) => name === route.view)?.View
  return (
    <>
      <header class="top">
        <a class="brand" href={link('jobs')}>
          <img src="icon.svg" alt="" /> EXEd
        </a>
        <nav aria-label="Views">
          {views.map(({ name, title }) => (
            <a key={name} href={link(name)} aria-current={name === route.view ? 'page' : undefined}>
              {title}
            </a>
          ))}
          <a href="../docs/">API</a>
        </nav>
        <div class="who">
          <ProjectSwitcher />
          <span class="name" title={principal.name}>
            {principal.name}
          </span>
          <span class="chip">{principal.role}</span>
          {token && (
            <button type="button" onClick={() => signOut()}>
              Sign out
            </button>
          )}
        </div>
      </header>
      <main key={route.view === 'jobs' && route.id ? route.id : project}>
        <ProjectTrouble />
        <FreezesInForce />
        {View ? (
          <View {...route} />
        ) : (
          <Empty title="Nothing here">
            There is no such page, or it is not for this token. <a href={link('jobs')}>Go to the jobs</a>.
          </Empty>
        )}
      </main>
    </>
  )
}

function SignedIn({ login, signOut }: { login: Login; signOut: (why?: string) => void }) {
  const route = useRoute()
  const project = route.query.project ?? login.projects[0] ?? 'default'
  const session = useMemo(
    () => ({ ...login, project, signOut, client: new Client({ url: API_URL, token: login.token, project }) }),
    [login, project],
  )
  return (
    <SessionContext.Provider value={session}>
      <Shell route={route} />
    </SessionContext.Provider>
  )
}

function App() {
  const [state, setState] = useState<{ login?: Login; why?: string }>()

  function leave(why?: string, inAllTabs = false): void {
    forgetToken(inAllTabs)
    setState({ why })
  }
  const signIn = async (token?: string, onDevice?: boolean) =>
    setState({ login: await logIn(token, onDevice) })

  async function resume(): Promise<void> {
    if (!(await aboutServer()).tokens) return signIn()
    const arrival = await arrive()
    if (arrival) return signIn(arrival.token, arrival.onDevice)
    const token = await findToken()
    return token ? signIn(token) : setState({})
  }

  useEffect(() => {
    resume().catch((error: Error) => {
      if (error instanceof ApiError && [401, 429].includes(error.status)) leave(error.message)
      else setState({ why: error.message })
    })
    return onSignOutElsewhere(() => leave())
  }, [])

  if (!state) return null
  if (!state.login) return <SignIn why={state.why} onToken={signIn} />
  const { token } = state.login
  // With no reason, it is the user's wish.
  function signOut(why?: string): void {
    if (why !== undefined) return leave(why)
    new Client({ url: API_URL, token }).logOut().then(
      () => leave(undefined, true),
      (error: Error) => leave(`the server could not be told to end the session: ${error.message}`, true),
    )
  }
  return <SignedIn login={state.login} signOut={signOut} />
}

render(<App />, document.body)
