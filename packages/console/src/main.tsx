import { ApiError } from '@exed/client'
import type { Principal } from '@exed/core'
import { type ComponentType, render } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { JobPage } from './job/page.js'
import { Empty } from './parts/basics.js'
import { ProjectSwitcher, ProjectTrouble } from './parts/project.js'
import { link, type Route, useRoute } from './route.js'
import { forgetDrafts, RunPage } from './run/page.js'
import {
  forgetToken,
  hasStoredToken,
  inProject,
  openSession,
  type Session,
  SessionContext,
  useSession,
} from './session.js'
import { Hosts } from './views/hosts.js'
import { Jobs } from './views/jobs.js'
import { Audit, Schedules, Workers } from './views/service.js'
import { SignIn } from './views/sign-in.js'

const ROLES: Principal['role'][] = ['viewer', 'operator', 'admin']

const VIEWS: { name: string; title: string; needs: Principal['role']; View: ComponentType<Route> }[] = [
  {
    name: 'jobs',
    title: 'Jobs',
    needs: 'viewer',
    View: (route) => (route.id ? <JobPage key={route.id} {...route} /> : <Jobs {...route} />),
  },
  { name: 'run', title: 'Run', needs: 'operator', View: RunPage },
  { name: 'hosts', title: 'Hosts', needs: 'viewer', View: Hosts },
  { name: 'schedules', title: 'Schedules', needs: 'admin', View: Schedules },
  { name: 'workers', title: 'Workers', needs: 'viewer', View: Workers },
  { name: 'audit', title: 'Audit', needs: 'admin', View: Audit },
]

function Shell() {
  const { principal, hasToken, project, signOut } = useSession()
  const route = useRoute()
  const views = VIEWS.filter(({ needs }) => ROLES.indexOf(principal.role) >= ROLES.indexOf(needs))
  const View = views.find(({ name }) => name === route.view)?.View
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
          <span>
            {principal.name} <span class="chip">{principal.role}</span>
          </span>
          {hasToken && (
            <button type="button" onClick={() => signOut()}>
              Sign out
            </button>
          )}
        </div>
      </header>
      <main key={project}>
        <ProjectTrouble />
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

function App() {
  const [state, setState] = useState<{ session?: Session; why?: string }>()

  function signOut(why?: string): void {
    forgetToken()
    forgetDrafts()
    setState({ why })
  }
  function switchTo(project: string): void {
    forgetDrafts()
    setState((last) => ({ session: { ...last!.session!, ...inProject(project) } }))
  }
  const signIn = async (token?: string) =>
    setState({ session: { ...(await openSession(token)), signOut, switchTo } })

  useEffect(() => {
    signIn().catch((error: Error) => {
      const refused = error instanceof ApiError && [401, 429].includes(error.status)
      if (refused) signOut(hasStoredToken() ? error.message : undefined)
      else setState({ why: error.message })
    })
  }, [])

  if (!state) return null
  if (!state.session) return <SignIn why={state.why} onToken={signIn} />
  return (
    <SessionContext.Provider value={state.session}>
      <Shell />
    </SessionContext.Provider>
  )
}

render(<App />, document.body)
